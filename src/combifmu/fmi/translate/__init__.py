"""Translating a model's `initialize` and `step` from Python into C99."""

from .model import translate, translate_functions

__all__ = ["translate", "translate_functions"]
