# Compute no SHAP values, which saves a few seconds.
name: none
