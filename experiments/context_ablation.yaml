# @package _global_
defaults:
  - override /model: context
  - override /split: kfold
study:
  kind: variants
  title: What each part of the default model is worth
  question: How much accuracy is lost when one part of the default model is taken away?
  variants:
    default: {}
    no adaptation: {model.adapt: false}
    reach of 40 s: {model.reach: 40}
    no smoothing: {model.smooth: none}
    no signs of change: {model.smooth: steady}
    no partial recordings: {model.augment: false}
    window alone: {model.adapt: false, model.reach: 40, model.smooth: none}
  claims:
    - text: Adapting to the person helps
      better: {variant: default}
      worse: {variant: no adaptation}
    - text: Looking beyond the window helps
      better: {variant: default}
      worse: {variant: reach of 40 s}
    - text: Smoothing helps
      better: {variant: default}
      worse: {variant: no smoothing}
    - text: Signs of change improve the smoothing
      better: {variant: default}
      worse: {variant: no signs of change}
    - text: Training on partial recordings costs accuracy on whole ones
      better: {variant: no partial recordings}
      worse: {variant: default}
    - text: Adaptation, reach and smoothing together beat the window alone
      better: {variant: default}
      worse: {variant: window alone}
