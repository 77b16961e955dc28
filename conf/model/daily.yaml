# For recordings of hours to years, at any sampling rate. `features` does not apply to it.
defaults:
  - _self_
  - override /window@_global_.window: daily
name: daily
family: daily
version: 2  # of the method; 1 has the features and the single classifier of daily-1
baseline_days: 4.0  # a day this far away weighs 1/e in the person's baseline; 0 for no baseline
reach_minutes: 300  # leave out the features that read further than this; 300 keeps them all
rhythm: true  # use the person's heart rate whole days before and after
smooth: true  # smooth each class by how long it lasts, and label sleep in long blocks
# Use how long the device is worn, and lower the probability of sleep in recordings shorter than
# about 30 minutes. It is off because the lengths of recordings could give their classes away.
doubt_short_wear: false
augment: true  # also train on copies with other levels, noise, sampling and wear
copies: 11  # the most such copies of each person; very large data sets get fewer
blind: true  # keep the model from learning the class from sampling density and missing time
networks: 4  # the number of networks that are averaged
steps: 500  # training steps for each network
