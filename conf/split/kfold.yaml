# K-fold cross-validation by subject. The folds are stratified if people differ in their classes.
# Otherwise the first repeat deals the subjects out to the folds in sorted order.
name: kfold
folds: 5  # the number of folds
