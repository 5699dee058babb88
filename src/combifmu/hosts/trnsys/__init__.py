"""A model as a TRNSYS component: a Type of its own, or its FMU and a module for Type 3157."""

from .export import export_trnsys, trnsys_unit

__all__ = ["export_trnsys", "trnsys_unit"]
