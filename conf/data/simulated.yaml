# A seeded cohort that follows the STEP protocol, as a watch would record it.
name: simulated
subjects: 20  # the number of people
seed: 0  # the simulation's random seed; the top-level `seed` changes only the models
