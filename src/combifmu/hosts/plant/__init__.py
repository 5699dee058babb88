"""A whole case as one FMU."""

from .export import Plant, export_fmu, make_plant

__all__ = ["Plant", "export_fmu", "make_plant"]
