# The windows of model=daily: one for each minute.
name: daily
size: 60  # the length of a window, in seconds
stride: 60  # seconds from one window's start to the next
label: majority  # centre, majority or pure; see the default option
max_gap: auto  # the longest gap to interpolate over, in seconds; auto follows the device's sampling interval at the time
