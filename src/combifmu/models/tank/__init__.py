"""The stratified store, after Type 340."""

from .model import SPEC, initialize, step

__all__ = ["SPEC", "initialize", "step"]
