# @package _global_
defaults:
  - override /model: cnn_late
  - override /split: kfold
study:
  kind: variants
  title: Networks with handcrafted features (Figs. 6, 9 and 10)
  question: >-
    Do networks beat the SVM, and do handcrafted features help them? Every network sees the window
    z-scored per person. Its features come from bpm as measured (feature) or z-scored too (both).
  published: >-
    every network beats the SVM, and early fusion with 80 s windows every 10 s is best. Both TSFEL
    sets together reach 0.5884; the paper does not say with which network.
  variants:
    svm: {model: svm, vary: {features: [statistical_temporal], features.standardize: [feature, both]}}
    cnn: {model: cnn}
    cnn_late: &fused
      model: cnn_late
      vary:
        features: [base, base_mfcc, statistical, temporal, statistical_temporal]
        features.standardize: [feature, both]
    cnn_early: {<<: *fused, model: cnn_early}
    cnn_late_dense: {<<: *fused, model: cnn_late_dense}
    50 s windows:
      window.size: 50
      vary: {model: [cnn_late, cnn_early, cnn_late_dense], features: [base]}
  networks: true
  published_scores:
    - {where: {variant: [cnn_late, cnn_early, cnn_late_dense], features: statistical_temporal, features.standardize: both}, score: 0.5884}
  claims:
    - text: The networks beat the SVM on heart rate as measured
      better: {variant: [cnn, cnn_late, cnn_early, cnn_late_dense]}
      worse: {variant: svm, features.standardize: feature}
    - text: The networks beat the SVM when it too is z-scored per person
      better: {variant: [cnn, cnn_late, cnn_early, cnn_late_dense]}
      worse: {variant: svm, features.standardize: both}
    - text: Handcrafted features improve the plain network
      better: {variant: [cnn_late, cnn_early, cnn_late_dense]}
      worse: {variant: cnn}
    - text: Early fusion beats late fusion
      better: {variant: cnn_early}
      worse: {variant: [cnn_late, cnn_late_dense]}
    - text: The networks do better on windows of 80 s than of 50 s
      better: {features: base, features.standardize: feature}
      worse: {variant: 50 s windows}
    - text: Both TSFEL sets beat either alone
      better: {variant: [cnn_late, cnn_early, cnn_late_dense], features: statistical_temporal}
      worse: {features: [statistical, temporal]}
    - text: Base features do better from heart rate as measured
      better: {features: [base, base_mfcc], features.standardize: feature}
      worse: {features: [base, base_mfcc], features.standardize: both}
    - text: TSFEL features do better from z-scored heart rate
      better: {features: [statistical, temporal], features.standardize: both}
      worse: {features: [statistical, temporal], features.standardize: feature}
