"""SHAP values for every model, in one shape."""
