# TSFEL's statistical domain.
name: statistical
sets: [statistical]
