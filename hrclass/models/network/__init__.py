"""The trainer of torch networks, and model=network, which gives it a user's module."""
