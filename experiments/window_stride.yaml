# @package _global_
defaults:
  - override /model: svm
  - override /features: raw
study:
  kind: variants
  title: Window size and stride (Fig. 1)
  question: Do larger windows and smaller strides help an SVM, and how much does a random split inflate its score?
  published: larger windows and smaller strides score higher.
  vary:
    split: [kfold, random]
    window.size: [50, 80, 100, 120]
    window.stride: [10, 25, 40, 50, 80, 100, 120]
  lines: {x: window.stride, line: window.size, panel: split}
  claims:
    - text: Windows of 100 s beat windows of 50 s
      better: {split: kfold, window.size: 100}
      worse: {split: kfold, window.size: 50}
    - text: A stride of 10 s beats strides of 80 s and more
      better: {split: kfold, window.stride: 10}
      worse: {split: kfold, window.stride: [80, 100, 120]}
    - text: A random split scores higher than unseen people do
      better: {split: random, window.stride: 10}
      worse: {split: kfold, window.stride: 10}
