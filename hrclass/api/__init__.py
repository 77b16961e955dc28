"""The jobs behind both the Python functions and the commands."""
