"""How a boiler starts, burns and modulates, from its controller's log."""

from .analysis import FORMAT, Cycling, cycling

__all__ = ["FORMAT", "Cycling", "cycling"]
