data:
  name: table
  rename: {}
  drop: []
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
  size: 40
  stride: 40
  label: centre
  max_gap: 30.0
features:
  name: base
  standardize: feature
  sets:
  - base
model:
  name: svm
  family: svm
  C: 10.0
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
  name: none
compute:
  name: local
  workers: 1
tune: {}
cache:
  enabled: true
  path: null
  size_mb: 2000
seed: 0
