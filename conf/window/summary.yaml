# The windows of model=summary. They only carry the person's label, so one a day is enough.
name: summary
size: 30  # the length of a window, in seconds
stride: 86400  # seconds from one window's start to the next
label: centre  # centre, majority or pure; see the default option
max_gap: 3600.0  # longer gaps split the recording, in seconds; this model fills no gap
