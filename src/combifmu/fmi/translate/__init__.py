"""Translating a model's `initialize` and `step` from Python into C99."""

from .model import translate

__all__ = ["translate"]
