"""The one reader for all laboratory files: logs, steady points and test reports."""

from .reading import (
    MISSING_CODES,
    MOST_ROWS,
    SHORTEST_GAP,
    Log,
    Source,
    as_list,
    notes_of,
    read_log,
    read_logs,
    water_density,
)

__all__ = [
    "Log",
    "MISSING_CODES",
    "MOST_ROWS",
    "SHORTEST_GAP",
    "Source",
    "as_list",
    "notes_of",
    "read_log",
    "read_logs",
    "water_density",
]
