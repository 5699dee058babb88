"""Equations that several models share. Standard library only, and within what can be translated to C."""
