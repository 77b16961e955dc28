# The paper's random split of windows. It leaks, because each person is in training and in testing.
defaults: [kfold, _self_]
name: random
