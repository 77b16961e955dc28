# @package _global_
defaults:
  - override /data: chf
  - override /model: summary
data:
  hours: 16  # the patients' recordings are shorter, so all are cut to one length
target: diagnosis
study:
  kind: variants
  title: Heart failure from a day of heart rate
  question: >-
    Which model tells people with heart failure from healthy people, and how much is lost when
    beats are reduced to a watch's sampling? The two groups come from separate studies, so every
    score may include differences between the studies.
  variants:
    summary: {}
    summary with age: {covariates: [age]}
    summary at 5 s: {window.resolution: 5}
    summary at 1 min: {window.resolution: 60}
    summary at 5 min: {window.resolution: 300}
    svm: {model: svm, window: default, window.stride: 600}
    context: {model: context, model.adapt: false, window: default, window.stride: 600}
    cnn: {model: cnn, model.standardize: feature, window: default, window.stride: 600}
  claims:
    - text: Describing the whole recording beats pooling windows
      better: {variant: summary}
      worse: {variant: [svm, context, cnn]}
    - text: Beats are better than a watch's means over a minute
      better: {variant: summary}
      worse: {variant: summary at 1 min}
    - text: Age adds to heart rate
      better: {variant: summary with age}
      worse: {variant: summary}
