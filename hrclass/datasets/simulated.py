"""data=simulated: a seeded cohort that follows the STEP protocol."""

from hrclass.core.data_config import DataConfig
from hrclass.data.table import LoadedData
from hrclass.datasets.simulation.cohort import simulate


def load(settings: DataConfig) -> LoadedData:
    """Simulate the cohort."""
    return simulate(settings["subjects"], settings["seed"])
