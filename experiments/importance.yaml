# @package _global_
defaults:
  - override /model: cnn_late_dense
  - override /split: kfold
window: {size: 50}
split: {repeats: 3}  # the claims are tested across the fitted models, so several are needed
study:
  kind: importance
  title: What the network relies on (Fig. 7)
  question: Does model 3 use its handcrafted features, or only the raw window?
  published: >-
    0_Autocorrelation comes first. In the TSFEL of that time it equalled the absolute energy, a
    measure of the heart rate's level; today's feature of that name is a decay lag.
