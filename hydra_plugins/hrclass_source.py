"""Lets a Hydra app put `hrclass://conf` on its search path. Other apps are not affected."""

from hrclass.core.hydra_sources import ShippedSource

__all__ = ["ShippedSource"]
