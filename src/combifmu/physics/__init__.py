"""Equations that several models share. Standard library only, and within what numba compiles."""
