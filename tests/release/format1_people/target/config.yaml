data:
  name: table
  rename: {}
  drop: []
  channels: []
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
  name: summary
  resolution: null
  size: 30
  stride: 86400
  label: centre
  max_gap: 3600.0
features:
  name: statistical_temporal
  standardize: feature
  sets:
  - statistical
  - temporal
model:
  name: summary
  family: summary
  hours: 0.0994
  C: 30.0
  gamma: 0.25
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
target: group
covariates:
- age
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
