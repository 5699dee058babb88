"""The fire-tube boiler, after Couto (2019)."""

from .model import SPEC, initialize, step

__all__ = ["SPEC", "initialize", "step"]
