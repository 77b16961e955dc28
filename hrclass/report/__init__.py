"""Figures and HTML pages, made from results only."""
