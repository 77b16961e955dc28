# Keys under a group's name here are shared by all options of that group.
defaults:
  - _self_
  - data: simulated
  - window: default
  - features: statistical_temporal
  - model: context
  - grouping: none
  - split: loso
  - explain: shap
  - compute: local
  - experiment: null

data:
  rename: {}  # old class: new class; two classes with one new name are merged
  drop: []  # classes to leave unlabelled

features:
  # feature: z-score each feature with the training subjects' mean and deviation
  # data: z-score each person's heart rate before windowing
  # both: data, then feature
  standardize: feature

cache:
  enabled: true
  path: null  # by default HRCLASS_CACHE, or else the user's cache folder
  size_mb: 2000  # the entries that were used longest ago go first

seed: 0
out: null  # by default a new folder under runs/
overwrite: false  # allow `out` to replace the results of another job
