"""A whole case as an SSP 1.0 archive."""

from .export import STEP, export_ssp

__all__ = ["STEP", "export_ssp"]
