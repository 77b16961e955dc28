# SHAP values of families of features, and of single features, on held-out windows.
name: shap
windows: 300  # the total number of held-out windows to explain, spread evenly over folds and classes
background: 12  # the size of SHAP's background sample, drawn from the training windows for each explained window
evaluations: 800000  # the budget of model evaluations; if it is too small, fewer windows are explained
