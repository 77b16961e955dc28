# The window's own samples.
name: raw
sets: [raw]
