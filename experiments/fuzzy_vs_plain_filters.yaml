# @package _global_
study:
  kind: fuzzy_filters
  title: Fuzzy low-order filters
  question: Is a fuzzy filter nearer to its prototype than a plain filter of the same length?
  records: null  # the folder of real recordings; by default HRCLASS_DATA
  snr_db: 10.0  # the signal-to-noise ratio of the simulated ECG
