# @package _global_
study:
  kind: impedance_beats
  title: Beats from impedance and pulse waves
  question: Do impedance and pulse waves give the beats that the ECG gives?
  records: null  # the folder of real recordings; by default HRCLASS_DATA
  carrier_hz: 50000  # the carrier frequency of the simulated electrodes in a seat
