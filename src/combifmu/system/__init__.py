"""Whole systems: case files, weather and loads, stepping, balances and reports."""
