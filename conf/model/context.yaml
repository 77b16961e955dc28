# The default model. It has features of its own, so the `features` settings do not apply.
name: context
family: context
adapt: true  # express heart rate relative to the person's own recordings, without using their labels
resting_bpm: null  # a known seated resting rate: a number, or a mapping of subject: bpm
reach: 120  # seconds of heart rate read on either side of a window's centre; at most 120
# How predictions are smoothed over time. steady: a change of activity is always equally unlikely;
# changes: it is likelier where the heart rate suggests one; none: no smoothing
smooth: changes
augment: true  # also train on copies of the recordings that hold only some of their activities
