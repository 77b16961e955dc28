# The minimum, maximum, mean and standard deviation, and the means of the first two derivatives.
name: base
sets: [base]  # the feature sets to compute
