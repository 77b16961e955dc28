# TSFEL's temporal domain.
name: temporal
sets: [temporal]
