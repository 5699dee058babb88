"""Bridges to the tools that users run the FMUs in."""
