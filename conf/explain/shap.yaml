name: shap
