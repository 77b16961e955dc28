"""Savitzky-Golay differentiators with exact integer coefficients.

After Figueiredo, Ferreira and Dutra: H = U (S'S)^-1 S', where U is the derivative of the fitted
polynomial (SGDP) or its symmetric difference (SGDS). Their text has the noise gain fall as the
degree rises; it rises.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from hrclass.core.errors import InputError
from hrclass.core.validation import check_choice, check_range
from hrclass.signals.fir import frequency_response

# Order: the weights of the fitted values at -1, 0 and 1.
_SYMMETRIC_DIFFERENCES = {1: (Fraction(-1, 2), 0, Fraction(1, 2)), 2: (1, -2, 1)}


@dataclass(frozen=True)
class Differentiator:
    """A derivative filter with exact integer coefficients, made by `design_differentiator`.

    Its output at sample n is ``sum(numerators[m + k] * x[n + k]) / denominator``, with k from
    -m to m.

    Attributes
    ----------
    numerators : tuple of int
        The 2m + 1 taps times `denominator`, in correlation order.
    denominator : int
        The least common denominator of the taps.
    order : int
        The order of the derivative. A filter of order 0 smooths.
    """

    numerators: tuple[int, ...]
    denominator: int
    order: int

    @property
    def coefficients(self) -> np.ndarray:
        """The taps as floating-point numbers.

        Returns
        -------
        ndarray
            In correlation order, for a derivative per sample. A convolution must flip them.
        """
        return np.array([numerator / self.denominator for numerator in self.numerators])

    @property
    def noise_gain(self) -> float:
        """How much white noise the filter passes.

        Returns
        -------
        float
            The power of the output when the input is white noise of power one.
        """
        return sum(numerator**2 for numerator in self.numerators) / self.denominator**2

    def frequency_response(self, frequency_hz: ArrayLike, fs_hz: float) -> np.ndarray:
        """Compute the filter's complex gain.

        Parameters
        ----------
        frequency_hz : float or array_like
            The frequencies in Hz.
        fs_hz : float
            The sampling rate in Hz.

        Returns
        -------
        ndarray of complex
            The gain at each frequency, without the delay of the centre tap. At low frequencies
            it nears ``(2j * pi * frequency_hz / fs_hz) ** order``.
        """
        return frequency_response(self.coefficients, frequency_hz, fs_hz)

    def apply(self, samples: ArrayLike, fs_hz: float = 1.0) -> np.ndarray:
        """Differentiate a signal.

        Parameters
        ----------
        samples : array_like of shape (n_samples,)
            The signal, in any unit.
        fs_hz : float, default 1.0
            The sampling rate in Hz. The default gives the derivative per sample.

        Returns
        -------
        ndarray of shape (n_samples,)
            The derivative, in the unit of `samples` per second to the power of `order`. It is NaN
            at both ends, where the window does not fit.

        Raises
        ------
        InputError
            If `samples` is not one row, or is shorter than the window.
        """
        values = self._one_window_or_more(np.asarray(samples, float))
        inner = np.correlate(values, self.coefficients, "valid") * float(fs_hz) ** self.order
        return np.pad(inner, len(self.numerators) // 2, constant_values=np.nan)

    def apply_to_counts(self, counts: ArrayLike, bits: int = 64) -> np.ndarray:
        """Differentiate a converter's counts in integer arithmetic, as a microcontroller would.

        Parameters
        ----------
        counts : array_like of int, of shape (n_samples,)
            The signal.
        bits : int, default 64
            The width of the signed accumulator, from 2 to 64.

        Returns
        -------
        ndarray of int64, of shape (n_samples - window + 1,)
            The derivative in counts per sample to the power of `order`, times `denominator`,
            wherever the window fits.

        Raises
        ------
        OverflowError
            If counts of this size could overflow the accumulator.
        InputError
            If `counts` is not one row of integers, or is shorter than the window.
        """
        check_range("bits", bits, 2, 64)
        values = self._one_window_or_more(np.asarray(counts))
        if values.dtype.kind not in "iu":
            raise InputError(f"Counts must be integers, not {values.dtype}. Use apply() instead.")
        largest = max(int(values.max()), -int(values.min()), 1)
        needed = (largest * sum(map(abs, self.numerators))).bit_length() + 1
        if needed > bits:
            raise OverflowError(
                f"Counts of up to {largest:,} need an accumulator of {needed} bits with this "
                f"filter, and it has {bits}. Use a shorter window, a lower degree or apply()."
            )
        return np.correlate(values.astype(np.int64), np.array(self.numerators, np.int64), "valid")

    def _one_window_or_more(self, values: np.ndarray) -> np.ndarray:
        if values.ndim != 1 or len(values) < len(self.numerators):
            raise InputError(
                f"The filter needs one row of at least {len(self.numerators)} samples, and was "
                f"given the shape {values.shape}."
            )
        return values


@lru_cache(maxsize=256, typed=True)
def design_differentiator(
    window: int, degree: int, order: int = 1, method: str = "sgds"
) -> Differentiator:
    """Design a Savitzky-Golay differentiator with exact coefficients.

    Parameters
    ----------
    window : int
        The number of samples that the polynomial is fitted to. It must be odd.
    degree : int
        The degree of the polynomial, below `window`.
    order : int, default 1
        The order of the derivative, at most `degree`. "sgds" has orders 1 and 2. "sgdp" has any
        order, and smooths at order 0.
    method : {"sgds", "sgdp"}, default "sgds"
        "sgds" takes the symmetric difference of the fitted polynomial, and "sgdp" its derivative.

    Returns
    -------
    Differentiator
        The filter, which suits any sampling rate.

    Raises
    ------
    InputError
        If no such filter exists.
    """
    check_choice("method", method, ("sgds", "sgdp"))
    whole = all(isinstance(value, Integral) for value in (window, degree, order))
    if not whole or window % 2 == 0 or not 0 <= order <= degree < window:
        raise InputError(
            "A differentiator needs whole numbers with 0 <= order <= degree < window, and an odd "
            f"window. It was given window={window}, degree={degree} and order={order}."
        )
    if method == "sgds" and order not in _SYMMETRIC_DIFFERENCES:
        raise InputError(f"SGDS has orders 1 and 2, not {order}. Use method='sgdp'.")
    # NumPy's integers would wrap around in the powers below.
    half, powers, order = int(window) // 2, range(int(degree) + 1), int(order)
    points = range(-half, half + 1)
    if method == "sgdp":
        centre_row = [Fraction(math.factorial(order) * (q == order)) for q in powers]
    else:
        difference = list(zip((-1, 0, 1), _SYMMETRIC_DIFFERENCES[order], strict=True))
        centre_row = [Fraction(sum(weight * k**q for k, weight in difference)) for q in powers]
    moments = [Fraction(sum(k**q for k in points)) for q in range(2 * len(powers))]
    weights = _solve([[moments[p + q] for q in powers] for p in powers], centre_row)
    taps = [Fraction(sum(weights[q] * k**q for q in powers)) for k in points]
    denominator = math.lcm(*(tap.denominator for tap in taps))
    return Differentiator(tuple(int(tap * denominator) for tap in taps), denominator, order)


def _solve(matrix: list[list[Fraction]], right: list[Fraction]) -> list[Fraction]:
    """Exact Gauss-Jordan elimination. S'S is positive definite, so no pivot is zero."""
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    for i in range(len(rows)):
        pivot = [value / rows[i][i] for value in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]
