"""Sweeps, and the kinds of experiment that a config in experiments/ can name."""
