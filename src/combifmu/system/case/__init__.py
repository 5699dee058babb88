"""Reading a case: from its files to components, connections and an order of stepping."""

from .loading import Case, load_case, make_case, overrides

__all__ = ["Case", "load_case", "make_case", "overrides"]
