"""A whole model from a package, which follows `hrclass.plugins.Classifier`."""
