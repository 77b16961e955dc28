data:
  name: table
  rename: {}
  drop: []
  channels:
  - steps
  metadata: people.csv
  path: study.csv
  columns:
    subject: null
    recording: null
    time: null
    date: null
    zone: null
    bpm: null
    rr: null
    activity: null
  subject: null
  subject_from: file
  studies: null
  metadata_columns: []
  time_unit: null
  time_format: null
  date_order: null
  timezone: null
  interval: null
  keep_suspect: false
  encoding: null
  sheet: null
  device: null
  labels: null
  label_columns:
    subject: null
    recording: null
    start: null
    end: null
    date: null
    end_date: null
    duration: null
    activity: null
  label_clock: null
  workouts: false
  signal: null
  channel: null
  fs: null
window:
  name: default
  resolution: null
  size: 80
  stride: 10
  label: centre
  max_gap: 30.0
features:
  name: statistical_temporal
  standardize: feature
  sets:
  - statistical
  - temporal
model:
  name: network
  epochs: 2
  standardize: data
  patience: 8
  validation: 0.2
  batch_size: 64
  optimizer: adam
  learning_rate: 0.02
  weight_decay: 0.0
  scheduler: none
  device: auto
  family: network
  module:
    _target_: tests.release.stored_classes.Small
    width: 4
grouping:
  name: none
split:
  name: kfold
  repeats: 1
  inner_folds: 3
  folds: 2
explain:
  name: shap
  windows: 12
  background: 12
  evaluations: 800000
compute:
  name: local
  workers: 1
tracking:
  name: none
target: null
covariates: []
tune: {}
cache:
  enabled: false
  path: null
  size_mb: 2000
wear:
  min_waking_hours: 10.0
  full_day_hours: 20.0
  min_night_share: 0.85
  min_hours_asleep: 3.0
  max_night_hours: 13.0
  max_interval_minutes: 10.0
  sleeps_by_day: false
  min_days: 1
  min_nights: 1
init: network.hrmodel
seed: 0
pdf: false
