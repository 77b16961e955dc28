"""TSFEL's spectral features at 1 Hz, computed by TSFEL a window at a time."""

from collections.abc import Iterator

import numpy as np

from hrclass.features.families import LEVEL
from hrclass.features.inputs import Column
from hrclass.features.sets._tsfel import domain_columns

MEANINGS = {
    "Fundamental frequency": "Frequency of the slowest strong swing",
    "Human range energy": "Share of energy from 0.6 to 2.5 Hz, which 1 Hz samples cannot show",
    "LPCC": "Spectral shape by linear prediction, coefficient {}",
    "MFCC": "Spectral shape in bands made for speech, coefficient {}",
    "Max power spectrum": "Power of the strongest swing, relative to the spread",
    "Maximum frequency": "Frequency below which 95 % of the spectrum lies",
    "Median frequency": "Frequency below which half of the spectrum lies",
    "Power bandwidth": "Width of the band that holds most of the power",
    "Spectral centroid": "Average frequency of the spectrum",
    "Spectral decrease": "How quickly the spectrum falls from its lowest frequency",
    "Spectral distance": "How far the spectrum is from an even one",
    "Spectral entropy": "How evenly power is spread over frequencies",
    "Spectral kurtosis": "How sharply the spectrum peaks at its average frequency",
    "Spectral positive turning points": "Number of peaks in the spectrum",
    "Spectral roll-off": "Frequency at which 95 % of the spectrum is reached",
    "Spectral roll-on": "Frequency at which 5 % of the spectrum is reached",
    "Spectral skewness": "How lopsided the spectrum is",
    "Spectral slope": "Slope of a straight line through the spectrum",
    "Spectral spread": "Width of the spectrum around its average frequency",
    "Spectral variation": "How much neighbouring frequencies differ in strength",
    "Spectrogram mean coefficient": "Power of the swings at {}",
    "Wavelet absolute mean": "Size of the average wavelet response at {}",
    "Wavelet energy": "Strength of the wavelet response at {}",
    "Wavelet entropy": "How evenly the wavelet response is spread over time scales",
    "Wavelet standard deviation": "Spread of the wavelet response at {}",
    "Wavelet variance": "Squared spread of the wavelet response at {}",
}
FAMILIES = {
    "Spectrogram mean coefficient": "power by frequency",
    # TSFEL pads a window with zeros, so its wavelets answer mostly to the step at each end.
    **{name: LEVEL for name in MEANINGS if name.startswith("Wavelet") and "entropy" not in name},
    "Spectral distance": LEVEL,  # the spectrum includes the mean
}


def columns(values: np.ndarray) -> Iterator[Column]:
    """111 features."""
    return domain_columns(values, "spectral", MEANINGS, FAMILIES)
