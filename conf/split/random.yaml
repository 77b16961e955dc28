# The paper's leaky protocol: windows are shuffled, so each person is on both sides.
defaults: [kfold, _self_]
name: random
