"""Identifying a model's parameters from measurements."""

from .fitting import Files, Fit, fit

__all__ = ["Files", "Fit", "fit"]
