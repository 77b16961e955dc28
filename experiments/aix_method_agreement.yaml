# @package _global_
study:
  kind: aix_methods
  title: Three ways to the augmentation index
  question: Do the three methods agree, and which bears noise best?
  records: null  # the folder of real recordings; by default HRCLASS_DATA
  waves: 30  # simulated, for each site
  snr_db: [20, 25, 29, 35, 40]  # the paper's example has 29
