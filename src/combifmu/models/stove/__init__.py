"""The pellet stove, after Type 210."""

from .model import SPEC, initialize, step

__all__ = ["SPEC", "initialize", "step"]
