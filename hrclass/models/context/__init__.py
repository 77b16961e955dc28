"""The parts of the default model: examples, kernels, smoothing and calibration."""
