"""The parts of the default model: examples, kernel classifier, smoothing and calibration."""
