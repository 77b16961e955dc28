# @package _global_
defaults:
  - override /model: svm
  - override /split: kfold
study:
  kind: variants
  title: Routing unseen people (Table 2, Fig. 5)
  question: Do models per group help a new person, routed window by window or by their windows' vote?
  published: 0.75 per subject with 4 clusters, against 0.71 per window.
  variants:
    no groups: {}
    per window: {grouping: per_window, vary: {grouping.clusters: [2, 3, 4, 5, 6]}}
    per subject: {grouping: per_subject, vary: {grouping.clusters: [2, 3, 4, 5, 6]}}
  confusions:
    - {grouping.clusters: 4}
  published_scores:
    - {where: {variant: per subject, grouping.clusters: 4}, score: 0.75}
    - {where: {variant: per window, grouping.clusters: 4}, score: 0.71}
  claims:
    - text: Routing per subject beats routing per window
      better: {variant: per subject}
      worse: {variant: per window}
    - text: Four groups, routed per subject, beat no groups
      better: {variant: per subject, grouping.clusters: 4}
      worse: {variant: no groups}
