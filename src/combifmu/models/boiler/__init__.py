"""The boiler, after Type 869."""

from .model import SPEC, initialize, step

__all__ = ["SPEC", "initialize", "step"]
