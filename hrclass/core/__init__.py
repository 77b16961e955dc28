"""Errors, settings and file writing, shared by every other package."""
