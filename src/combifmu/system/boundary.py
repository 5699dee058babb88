"""The signals that drive a system from outside: weather, planes, tapping and schedules."""

import json
import math
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..files import read_bytes
from ..fmi.cache import cached
from ..fmi.sources import PACKAGE, digest
from .case import Case
from .components import Signal
from .tapping import Profile, generate_tapping, read_tapping
from .weather import LARGEST_MB, read_weather
from .weather.year import DAY


class Series(NamedTuple):
    """Columns of means over equal intervals from New Year on. They repeat at their end."""

    interval: float
    columns: dict[Signal, np.ndarray]


class Boundary(NamedTuple):
    series: list[Series]
    weather: dict[str, Any]
    """What `combifmu weather` shows of the file."""


def _prepare_weather(case: Case, folder: Path) -> None:
    from .weather.sky import Sky  # pvlib takes a second to import, which a warm run is spared

    site = {
        name: value for name, value in asdict(case.site).items() if name != "albedo" and not math.isnan(value)
    }
    weather = read_weather(case.weather_file, **site)
    columns: dict[str, Any] = {
        "weather.T_amb": weather.T,
        "weather.G_horizontal": weather.ghi,
        "weather.G_longwave": weather.longwave,
        "weather.wind_speed": weather.wind,
    }
    sky = Sky(weather)
    for name, plane in case.planes.items():
        on_plane = sky.on_plane(plane.tilt, plane.azimuth, case.site.albedo)
        columns |= {f"{name}.{key}": values for key, values in on_plane.items()}
    np.savez(folder / "columns.npz", **columns)
    (folder / "summary.json").write_text(json.dumps(weather.summary()))


def _weather(case: Case) -> tuple[Series, dict[str, Any]]:
    readers = sorted([*PACKAGE.glob("system/weather/*.py"), *PACKAGE.glob("tables/*.py"), Path(__file__)])
    key = digest(
        read_bytes(case.weather_file, LARGEST_MB),
        repr((case.site, case.planes)),
        *map(Path.read_bytes, readers),
    )
    folder = cached(f"weather/{key}", lambda draft: _prepare_weather(case, draft))
    summary = json.loads((folder / "summary.json").read_text())
    with np.load(folder / "columns.npz") as stored:
        series = Series(
            summary["interval_s"], {Signal(*name.split(".")): stored[name] for name in stored.files}
        )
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
    return series, summary


@lru_cache(maxsize=2)
def _read_tapping(path: Path, interval: float | None, changed: int) -> Profile:
    return read_tapping(path, interval)


def _tapping(case: Case, southern: bool) -> list[Series]:
    tapping, path = case.tapping, case.tapping_file
    if path:
        interval = None if math.isnan(tapping.interval) else tapping.interval
        profile = _read_tapping(path.absolute(), interval, path.stat().st_mtime_ns if path.exists() else 0)
    else:
        profile = generate_tapping(tapping.volume_per_day, tapping.seed)
    flow = profile.m_flow
    season = np.cos(2 * np.pi * (np.arange(1, 366) - tapping.coldest_day) / 365) * (-1 if southern else 1)
    return [
        Series(
            profile.interval, {Signal("tapping", "m_flow"): flow, Signal("tapping", "m_flow_square"): flow**2}
        ),
        Series(DAY, {Signal("tapping", "T_cold"): tapping.T_cold_mean - tapping.T_cold_swing * season}),
    ]


def load_boundary(case: Case) -> Boundary:
    weather, summary = _weather(case)
    schedules = [
        Series(s.interval, {Signal(name, "value"): np.array(s.values)}) for name, s in case.schedules.items()
    ]
    return Boundary([weather, *_tapping(case, summary["latitude"] < 0), *schedules], summary)
