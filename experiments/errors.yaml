# @package _global_
defaults:
  - override /model: cnn_late_dense
  - override /split: kfold
window: {size: 50}
study:
  kind: errors
  title: When the network is wrong (Fig. 8)
  question: Do errors gather just after the activity changes?
  published: most errors follow a change of activity.
