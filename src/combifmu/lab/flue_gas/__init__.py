"""Flue gas losses and efficiencies, for one reading or a whole log."""

from .analysis import FORMAT, FlueGas, flue_gas

__all__ = ["FORMAT", "FlueGas", "flue_gas"]
