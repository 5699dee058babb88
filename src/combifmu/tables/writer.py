"""Columns of numbers as CSV."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..files import csv_text


def to_csv(columns: Mapping[str, Any]) -> str:
    """The first column, a time, gets more digits. NaN becomes an empty cell."""
    text = io.StringIO()
    np.savetxt(text, np.column_stack(list(columns.values())), ["%.10g"] + ["%.7g"] * (len(columns) - 1), ",")
    return ",".join(map(csv_text, columns)) + "\n" + text.getvalue().replace("nan", "")
