"""Splits, folds, scores, baselines and paired comparisons."""
