# TSFEL's fractal domain, computed by TSFEL itself. It needs window.size=160 or more.
name: fractal
sets: [fractal]  # the feature sets to compute
