name: default
size: 80  # seconds
stride: 10  # seconds
# The label of a window that spans two activities.
# centre: that of its middle second; majority: the commonest; pure: none, so it is not trained on
label: centre
max_gap: 30.0  # seconds; shorter gaps are bridged by a line, longer ones split the recording
