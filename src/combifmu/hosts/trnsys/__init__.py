"""A model as a TRNSYS component: its FMU, a module for Type 3157, and a fragment of a deck."""

from .export import export_trnsys, trnsys_unit

__all__ = ["export_trnsys", "trnsys_unit"]
