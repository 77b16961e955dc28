# @package _global_
defaults:
  - override /model: svm
  - override /grouping: per_subject
grouping: {clusters: 6, profile: activity}
study:
  kind: cluster_transfer
  title: From one cluster to another (Fig. 2, Table 1)
  question: Does a model from one cluster of people work better on a cluster that is like it?
  published: >-
    0.73, 0.40 and 0.57 from cluster 1 to clusters 2, 5 and 6, and 0.36 and 0.44 from cluster 5 to
    clusters 6 and 3. Those numbers name the paper's clusters, not the ones here.
