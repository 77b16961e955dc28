# @package _global_
study:
  kind: suite
  title: Classifying heart rate by grouping subjects
  question: Every experiment of Beekhuizen, Naseri and colleagues, and whether its claims hold on this data.
  parts: [window_stride, cluster_transfer, within_cluster, routing, fusion, importance, errors]
