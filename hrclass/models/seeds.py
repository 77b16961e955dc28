"""scikit-learn's `random_state` as the one number that NumPy and torch are seeded with."""

from numbers import Integral

import numpy as np
from sklearn.utils import check_random_state

RandomState = int | np.random.RandomState | None


def seed_from(random_state: RandomState) -> int:
    """The number itself, or a draw from the generator. None stands for NumPy's global one."""
    generator = check_random_state(random_state)
    return int(random_state if isinstance(random_state, Integral) else generator.randint(2**31 - 1))
