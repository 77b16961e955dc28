data:
  name: table
  rename: {}
  drop: []
  channels: []
  metadata: null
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
  name: svm
  family: svm
  C: 1.0
  kernel: rbf
  gamma: scale
  exact_limit: 10000
  landmarks: 400
grouping:
  name: none
split:
  name: kfold
  repeats: 1
  inner_folds: 3
  folds: 2
explain:
  name: shap
  windows: 300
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
init: null
seed: 0
pdf: false
study:
  title: How many people does it take?
  question: How does the score on unseen people grow with the number of training subjects?
  name: learning_curve
  kind: learning_curve
  sizes: null
