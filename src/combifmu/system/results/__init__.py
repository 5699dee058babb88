"""Runs, their results, and studies of many runs."""
