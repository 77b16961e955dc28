# @package _global_
defaults:
  - override /model: svm
  - override /grouping: per_subject
grouping: {clusters: 6}
study:
  kind: within_cluster
  title: Inside a cluster (Figs. 3 and 4)
  question: Is a person better served by a model of their own cluster than by one of everyone?
  published: >-
    of the four large clusters, those that beat no clustering are 3 with mean bpm and Feature
    standardisation, 2 with Data standardisation, 3 with temporal and 4 with statistical profiles.
  variants:
    Mean bpm, Feature: {grouping.profile: activity}
    Mean bpm, Data: {grouping.profile: activity, features.standardize: data}
    Temporal, Feature: {grouping.profile: temporal}
    Statistical, Feature: {grouping.profile: statistical}
  claims:
    - text: A model of one's own cluster (mean bpm) beats a model of everyone
      better: Mean bpm, Feature
      worse: null
    - text: A model of one's own cluster (statistical) beats a model of everyone
      better: Statistical, Feature
      worse: null
    - text: Inside clusters, Feature standardisation beats Data standardisation
      better: Mean bpm, Feature
      worse: Mean bpm, Data
    - text: Statistical profiles make better clusters than temporal ones
      better: Statistical, Feature
      worse: Temporal, Feature
