"""Hot water tapping profiles in kg/s: from a DHWcalc file, or drawn at random in DHWcalc's manner."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...files import read_text
from ...tables.cells import decimal_mark, to_numbers
from .weather.year import DAY, HOUR

LARGEST_MB = 100
HIGHEST_FLOW = 1e6  # l/h
_INTERVALS = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60)  # minutes


class Category(NamedTuple):
    flow: float  # l/h
    deviation: float
    minutes: int
    share: float


# DHWcalc's defaults for a single-family house (Jordan and Vajen): short, medium, bath and shower.
CATEGORIES = (
    Category(60, 120, 1, 0.14),
    Category(360, 120, 1, 0.36),
    Category(840, 12, 10, 0.10),
    Category(480, 24, 5, 0.40),
)
_FLOW_LIMITS = (1, 1200)
# The hour at which each period starts, and its share of the day's volume.
_WEEKDAY = ((6.5, 50), (7.5, 6), (12, 16), (13, 6), (18, 20), (22, 2))
_WEEKEND = ((7, 47.5), (9, 7.1), (15, 23.8), (17, 3.6), (20, 14.3), (23, 3.8))
_WEEKEND_FACTOR, _SEASONAL_SWING, _BUSIEST_DAY = 1.2, 0.1, 45


class Profile(NamedTuple):
    interval: float
    m_flow: np.ndarray


def _by_minute(periods: tuple[tuple[float, float], ...]) -> np.ndarray:
    density = np.zeros(1440)
    for (start, share), (end, _) in zip(periods, (*periods[1:], periods[0]), strict=True):
        minutes = np.arange(round(start * 60), round(start * 60 + (end - start) % 24 * 60)) % 1440
        density[minutes] = share / len(minutes)
    return density / density.sum()


def generate_tapping(volume_per_day: float = 0.2, seed: int = 1) -> Profile:
    """A year in minutes, from a Monday on, whose mean is exactly `volume_per_day` in m³."""
    random = np.random.RandomState(seed)  # numpy keeps this generator's stream fixed across releases
    days = np.arange(365)
    shapes = np.where((days % 7 >= 5)[:, None], _WEEKEND_FACTOR * _by_minute(_WEEKEND), _by_minute(_WEEKDAY))
    season = 1 + _SEASONAL_SWING * np.cos(2 * np.pi * (days + 1 - _BUSIEST_DAY) / 365)
    cumulative = np.cumsum(shapes * season[:, None])
    litres_per_hour = np.zeros(len(cumulative))
    for category in CATEGORIES:
        litres = category.share * volume_per_day * 1000 * 365
        flows = random.normal(
            category.flow, category.deviation, 50 + int(3 * litres * 60 / category.flow / category.minutes)
        )
        flows = flows[(flows >= _FLOW_LIMITS[0]) & (flows <= _FLOW_LIMITS[1])]
        flows = flows[: 1 + np.searchsorted(np.cumsum(flows) * category.minutes / 60, litres)]
        flows *= litres / (flows.sum() * category.minutes / 60)
        starts = np.searchsorted(cumulative, random.uniform(0, cumulative[-1], len(flows)))
        for minute in range(category.minutes):
            np.add.at(litres_per_hour, (starts + minute) % len(cumulative), flows)
    return Profile(60.0, litres_per_hour / HOUR)


def read_tapping(path: str | Path, interval: float | None = None) -> Profile:
    """One flow in l/h a line. Without an `interval` in s, the file must hold one year. A litre counts as a kg."""
    lines = read_text(Path(path), LARGEST_MB).split("\n")
    cells = [line.strip(' \t;,"') for line in lines]
    first = next((i for i, cell in enumerate(cells) if re.fullmatch(r"[-+\d.,' eE]*\d", cell)), None)
    if first is None:
        raise InputError(f"{path}: no line is a single number; give one flow in l/h a line, as DHWcalc does")
    numbers = [i + 1 for i in range(first, len(cells)) if cells[i] and cells[i][0] != "#"]
    cells = [cells[number - 1] for number in numbers]
    flows = to_numbers(cells, numbers, decimal_mark(list(set(cells))), str(path), "the flow")
    bad = ~((flows >= 0) & (flows <= HIGHEST_FLOW))
    if bad.any():
        row = int(bad.argmax())
        raise InputError(
            f"{path}, line {numbers[row]}: the flow {cells[row]!r} is refused; give 0 to {HIGHEST_FLOW:g} l/h"
        )
    if interval is None:
        fitting = [
            (60.0 * minutes, days)
            for minutes in _INTERVALS
            for days in (365, 366)
            if len(flows) * minutes == days * 1440
        ]
        if not fitting:
            raise InputError(
                f"{path}: {len(flows)} values are not a year in steps of 1 to 60 min; give a whole year, "
                'or state the step as tapping.interval = "1 min" to have the file repeated'
            )
        interval, days = fitting[0]
        if days == 366:
            flows = np.delete(flows, np.s_[round(59 * DAY / interval) : round(60 * DAY / interval)])
    return Profile(interval, flows / HOUR)
