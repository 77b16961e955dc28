# The base set, and cepstral coefficients (MFCC) with frequency bands for a signal at 1 Hz.
name: base_mfcc
sets: [base, mfcc]  # the feature sets to compute
