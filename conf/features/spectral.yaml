# TSFEL's spectral domain, computed by TSFEL itself. It is about a thousand times slower than the default.
name: spectral
sets: [spectral]  # the feature sets to compute
