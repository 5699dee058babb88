"""The signals that drive a system from outside: weather, planes, tapping and schedules."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ..case import Case
from ..case.components import Signal
from .conditions import tapping_series, weather_series
from .series import Series
from .weather.year import DAY


class Boundary(NamedTuple):
    series: list[Series]
    weather: dict[str, Any]
    """What `combifmu weather` shows of the file."""


def _check_covered(case: Case, series: Series) -> None:
    T = series.columns[Signal("weather", "T_amb")]
    first = int(case.start // series.interval)
    needed = np.arange(
        first, min(math.ceil((case.start + case.duration) / series.interval), first + len(T))
    ) % len(T)
    if np.isnan(T[needed]).any():
        day = int(needed[np.isnan(T[needed]).argmax()] * series.interval // DAY) + 1
        raise InputError(
            f"{case.weather_file}: there is no weather for day {day} of the year; "
            "give a whole year, or set simulation.first_day and simulation.days to what the file covers"
        )


def load_boundary(case: Case) -> Boundary:
    weather, summary = weather_series(case)
    _check_covered(case, weather)
    schedules = [
        Series(s.interval, {Signal(name, "value"): np.array(s.values)}) for name, s in case.schedules.items()
    ]
    return Boundary([weather, *tapping_series(case, summary["latitude"] < 0), *schedules], summary)
