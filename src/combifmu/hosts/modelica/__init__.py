"""The Modelica library Combifmu."""

from .export import export_modelica

__all__ = ["export_modelica"]
