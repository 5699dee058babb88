"""A one-zone house with radiators."""

from .model import SPEC, initialize, step

__all__ = ["SPEC", "initialize", "step"]
