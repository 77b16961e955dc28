"""Classifiers behind one interface, and the file that stores them."""
