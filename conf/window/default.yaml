# Windows for lab sessions.
name: default
size: 80  # the length of a window, in seconds
stride: 10  # seconds from one window's start to the next
# The label of a window that spans two activities.
# centre: the label of its middle second; majority: its most frequent label;
# pure: no label, so the window is left out of training
label: centre
max_gap: 30.0  # the longest gap to interpolate over, in seconds, or auto; a longer gap splits the recording
