# The heart rate itself, with one feature for each second of the window.
name: raw
sets: [raw]  # the feature sets to compute
