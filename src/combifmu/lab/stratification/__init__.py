"""How well a measured or simulated store stratifies."""

from .analysis import (
    FORMAT,
    LABELS,
    LARGEST_CORRECTION,
    Stratification,
    figures,
    result_table,
    stratification,
)

__all__ = [
    "FORMAT",
    "LABELS",
    "LARGEST_CORRECTION",
    "Stratification",
    "figures",
    "result_table",
    "stratification",
]
