# For a label per person: describes each whole recording. It needs `target`, and ignores `features`.
defaults:
  - _self_
  - override /window@_global_.window: summary
name: summary
family: summary
# The hours to read of each person: a number, all, or auto. So that length is no clue, auto takes
# the hours that nine in ten people have, or all if most recordings last two days or more.
hours: auto
C: 30.0  # the inverse of the penalty on the weights; lower gives a smoother model
gamma: 0.25  # how quickly the RBF kernel falls with the distance between two people
