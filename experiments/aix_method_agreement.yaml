# @package _global_
study:
  kind: aix_methods
  title: Three methods for the augmentation index
  question: Do the three methods agree, and which is most robust to noise?
  records: null  # the folder of real recordings; by default HRCLASS_DATA
  waves: 30  # the number of simulated waves for each artery
  snr_db: [20, 25, 29, 35, 40]  # the signal-to-noise ratios to test; the paper's example has 29
