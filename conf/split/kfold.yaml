# The i-th subject, in sorted order, goes into fold i mod folds.
name: kfold
folds: 5
