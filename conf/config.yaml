# The default option of each group. Keys under a group's name below apply to all of its options.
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
  - tracking: none
  - experiment: null

data:
  rename: {}  # new names for classes, as {old: new}; classes that get the same name are merged
  drop: []  # classes whose samples are treated as unlabelled
  channels: []  # further columns to read as series and give to the model, such as [steps]
  metadata: null  # a table with a row per subject, for scores by subgroup and for split=group

window:
  # Average heart rate over this many seconds, in training and in prediction, so that a model
  # carries over to another device; 20 suits most. null leaves it as it was measured.
  resolution: null

features:
  # feature: z-score each feature with the training subjects' mean and standard deviation;
  # data: z-score each person's heart rate before windowing;
  # both: data, then feature; none: leave heart rate in bpm, and the features as they are
  standardize: feature

split:
  repeats: 1  # how often to repeat the cross-validation, each time with other folds and another seed
  inner_folds: 3  # the number of folds within each training set on which `tune` compares candidates

# A column of the table of people to predict for each person, in place of activities.
# With it, the default split is kfold.
target: null
covariates: []  # columns of the table of people that the model is given, such as [age,sex]

# Settings to choose by nested cross-validation, each with its candidates, as in
# tune.model.C=[0.1,1,10]
tune: {}

cache:
  enabled: true  # keep finished folds on disk, and reuse them
  path: null  # the cache's folder; by default HRCLASS_CACHE, or else the user's cache folder
  size_mb: 2000  # the cache's largest size in megabytes; the least recently used entries are removed first

# The rules for a valid day, night and person, in `predict`.
wear:
  min_waking_hours: 10.0  # a day needs this much wear while awake, as is usual with accelerometers
  full_day_hours: 20.0  # or this much wear in all, however much of it is sleep
  min_night_share: 0.85  # a night needs heart rate for this share of the time from onset to waking
  min_hours_asleep: 3.0  # less sleep in a fully worn night or day is implausible
  max_night_hours: 13.0  # a longer night, or more sleep in a day, is implausible
  max_interval_minutes: 10.0  # days and nights with samples further apart are not valid
  sleeps_by_day: false  # accept a daytime sleep as a night, though the device was off at night
  min_days: 1  # a person with fewer valid days gets no daily averages
  min_nights: 1  # a person with fewer valid nights gets no averages of sleep

init: null  # a model file, or daily, to fine-tune; its settings become the defaults
seed: 0  # the random seed for training
out: null  # the folder of results, by default a new one under runs/; for train, the model file
pdf: false  # also save each figure as a vector PDF
overwrite: false  # replace earlier results in `out`
