"""The solar collector, after Type 832."""

from .model import SPEC, initialize, step

__all__ = ["SPEC", "initialize", "step"]
