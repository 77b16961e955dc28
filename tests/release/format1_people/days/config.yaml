data:
  name: table
  rename: {}
  drop: []
  channels: []
  metadata: null
  path: days.csv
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
  name: daily
  resolution: null
  size: 60
  stride: 60
  label: majority
  max_gap: auto
features:
  name: statistical_temporal
  standardize: feature
  sets:
  - statistical
  - temporal
model:
  name: daily
  family: daily
  version: 2
  baseline_days: 4.0
  reach_minutes: 300
  rhythm: true
  smooth: true
  doubt_short_wear: true
  augment: true
  copies: 11
  blind: true
  networks: 4
  steps: 500
grouping:
  name: none
split:
  name: loso
  repeats: 1
  inner_folds: 3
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
  enabled: true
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
