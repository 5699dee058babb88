"""Whole systems: `case` reads one, `boundary` drives it, `stepping` advances it, and `results` sums it up."""

from . import former_names

former_names.install()
