"""model=summary: one description of each person's whole recording, for a label per person."""
