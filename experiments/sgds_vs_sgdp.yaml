# @package _global_
study:
  kind: differentiators
  title: Symmetric against polynomial Savitzky-Golay differentiators
  question: Does SGDS pass less noise than SGDP, and does that find more beats?
  records: null  # the folder of real recordings; by default HRCLASS_DATA
  seconds: 300  # the length of the simulated ECG at each noise level
  snr_db: [-9, -6, -3, 0, 3, 6, 10, 15, 20]  # the signal-to-noise ratios to test
