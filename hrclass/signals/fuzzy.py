"""Short FIR filters fitted to long ones by a fuzzy standard additive model.

After Villa, Reyna and Villa (2004). Departures: the prototype is the standard windowed sinc, the
error is squared, and the memberships are evenly spaced triangles unless others are given.
"""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from hrclass.core.errors import InputError
from hrclass.core.validation import check_choice

PUBLISHED_FS_HZ = 250.0
# Name: the prototype's cut-off in Hz, the gain factor d and the taps, from tables 3 and 4.
PUBLISHED = {
    "qrs-d3": (37.0, 2.3, (0.1007, 0.2316, 0.1007)),
    "qrs-d5": (37.0, 1.5, (-0.0141, 0.1884, 0.3275, 0.1884, -0.0141)),
    "pt-d3": (10.0, 6.6, (0.0369, 0.0771, 0.0369)),
    "pt-d5": (10.0, 3.5, (0.0300, 0.0756, 0.0782, 0.0756, 0.0300)),
}


def fuzzy_preset(name: str) -> np.ndarray:
    """Get one of the low-pass filters that Villa, Reyna and Villa (2004) published.

    Parameters
    ----------
    name : {"qrs-d3", "qrs-d5", "pt-d3", "pt-d5"}
        The "qrs" filters follow a prototype with its cut-off at 37 Hz, and the "pt" filters one
        at 10 Hz. The digit is the number of taps.

    Returns
    -------
    ndarray
        FIR taps for a sampling rate of 250 Hz, times their published gain factor.

    Raises
    ------
    InputError
        If there is no filter of this name.
    """
    check_choice("fuzzy filter", name, tuple(PUBLISHED))
    _, factor, taps = PUBLISHED[name]
    return factor * np.array(taps)


def windowed_sinc(cutoff_hz: float, length: int = 21) -> np.ndarray:
    """The paper's prototype: a Hann-windowed low-pass for 250 Hz, without zero end taps."""
    from scipy.signal import firwin

    return firwin(length + 2, cutoff_hz, window="hann", fs=PUBLISHED_FS_HZ)[1:-1]


def design_fuzzy_fir(
    prototype: ArrayLike,
    rules: int,
    *,
    gain: float = 1.0,
    memberships: ArrayLike | None = None,
    constraint: str = "scale",
) -> np.ndarray:
    """Fit a short FIR filter to a long one, with a fuzzy standard additive model.

    Parameters
    ----------
    prototype : array_like of shape (n_taps,)
        The taps of the long filter.
    rules : int
        The number of fuzzy rules, from 1 to `n_taps`. Each rule's centroid is one tap.
    gain : float, default 1.0
        The sum of the new taps, which is the gain at 0 Hz.
    memberships : array_like of shape (rules, n_taps), optional
        Each rule's membership at each tap of the prototype, times any rule weight and volume.
        The default is evenly spaced triangles over the prototype's central lobe.
    constraint : {"scale", "lagrange"}, default "scale"
        How the gain is reached. "scale" multiplies the free fit by a factor. "lagrange" minimises
        the squared error among the taps that have this sum.

    Returns
    -------
    ndarray of shape (rules,)
        The taps, for the sampling rate of the prototype.

    Raises
    ------
    InputError
        If an argument is out of range, the rules depend on each other, or no factor gives the gain.
    """
    check_choice("constraint", constraint, ("scale", "lagrange"))
    target = np.asarray(prototype, float)
    if target.ndim != 1 or not np.isfinite(target).all() or not np.isfinite(gain):
        raise InputError("The prototype must be one row of finite taps, and the gain finite.")
    if not isinstance(rules, Integral) or not 1 <= rules <= len(target):
        raise InputError(f"rules must be a whole number from 1 to {len(target)}, not {rules!r}.")
    firing = (
        _triangular_memberships(target, rules) if memberships is None else np.asarray(memberships)
    )
    shares = _normalized_firing(firing, (rules, len(target)))
    normal = shares @ shares.T
    free = np.linalg.solve(normal, shares @ target)
    if constraint == "lagrange":
        direction = np.linalg.solve(normal, np.ones(rules))
        return free + direction * (gain - free.sum()) / direction.sum()
    if abs(free.sum()) <= 1e-9 * np.abs(target).sum():
        raise InputError(
            "The fitted taps sum to zero, so no factor gives them this gain. "
            "Use constraint='lagrange'."
        )
    return free * gain / free.sum()


def _triangular_memberships(prototype: np.ndarray, rules: int) -> np.ndarray:
    """Triangles spread inside the prototype's central lobe, at least one tap apart."""
    offsets = np.arange(len(prototype)) - (len(prototype) - 1) / 2
    outside = prototype * prototype[len(prototype) // 2] <= 0
    lobe = np.abs(offsets[outside]).min(initial=len(prototype) / 2 + 1) - 0.5
    spacing = max(2 * lobe / (rules + 3), 1)
    centres = (np.arange(rules) - (rules - 1) / 2) * spacing
    return np.maximum(1 - np.abs(offsets - centres[:, None]) / spacing, 0)


def _normalized_firing(firing: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Equation 7: each rule's share of the firing at each tap, or 0 where none fires."""
    usable = firing.shape == shape and np.isfinite(firing).all() and (firing >= 0).all()
    if not usable or np.linalg.matrix_rank(firing) < shape[0]:
        raise InputError(
            f"memberships must have the shape {shape} and no negative value, and no rule may be "
            "empty or a blend of the others."
        )
    return firing / np.where(firing.any(axis=0), firing.sum(axis=0), 1)
