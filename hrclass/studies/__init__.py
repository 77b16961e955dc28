"""The kinds of study that a config in experiments/ can name."""
