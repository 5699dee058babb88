"""A weather year on one clock, whatever file it came from."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....errors import InputError
from ....physics.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS

HOUR, DAY, YEAR = 3600, 86400, 365 * 86400
MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
LONGEST_GAP = 6 * HOUR
# Values outside these ranges are the formats' codes for a missing value.
_PLAUSIBLE = {
    "T": (-90, 70),
    "ghi": (-50, 1800),
    "dhi": (-50, 1500),
    "dni": (-50, 1500),
    "wind": (0, 90),
    "longwave": (40, 700),
}
_NAMES = {
    "T": "air temperature",
    "ghi": "global irradiance",
    "dhi": "diffuse irradiance",
    "dni": "direct irradiance",
}


@dataclass
class Reading:
    """A file's rows as its reader found them. Temperatures are in °C and irradiances in W/m²."""

    format: str
    place: str
    site: dict[str, float]
    """Any of latitude and longitude in degrees north and east, and utc_offset in hours."""
    lines: list[int]
    stamps: np.ndarray
    """Seconds since New Year, in a year of 365 days; NaN on 29 February."""
    columns: dict[str, np.ndarray]
    stamp_position: float | None = 1.0
    """Where in its interval a row is stamped: 0 at the start, 1 at the end; None if the format leaves it open."""
    in_utc: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Weather:
    """Means over equal intervals from New Year in local standard time, in SI units. NaN where the file ends."""

    format: str
    place: str
    latitude: float
    longitude: float
    utc_offset: float
    interval: float
    sun_shift: float
    """Seconds by which the file's intervals lie after those of the grid."""
    T: np.ndarray
    ghi: np.ndarray
    dhi: np.ndarray | None
    dni: np.ndarray | None
    wind: np.ndarray
    longwave: np.ndarray
    notes: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        hours = float(np.isfinite(self.T).sum() * self.interval / HOUR)
        return {
            "format": self.format,
            "place": self.place,
            "latitude": self.latitude,
            "longitude": self.longitude,
            "utc_offset_h": self.utc_offset,
            "interval_s": self.interval,
            "hours": int(hours) if hours.is_integer() else hours,
            "ghi_kWh_m2": float(np.nansum(self.ghi) * self.interval / 3.6e6),
            "mean_temperature_C": float(np.nanmean(self.T) - ZERO_CELSIUS),
            "notes": list(self.notes),
        }


def seconds_of_year(
    month: np.ndarray, day: np.ndarray, seconds: Any, lines: list[int], where: str
) -> np.ndarray:
    bad = ~((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (seconds >= 0) & (seconds <= DAY))
    if bad.any():
        raise InputError(
            f"{where}, line {lines[int(bad.argmax())]}: the month, day or hour is impossible; correct it"
        )
    stamps = (MONTH_STARTS[month.astype(int) - 1] + day - 1) * DAY + seconds
    return np.where((month == 2) & (day == 29), np.nan, stamps)


def _lead_on_sun(middles: np.ndarray, ghi: np.ndarray, longitude: float, utc_offset: float) -> float:
    """Seconds by which the irradiance peaks after solar noon, on average."""
    season = 2 * np.pi * (middles / DAY - 80) / 364
    equation_of_time = 60 * (9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season))
    solar_time = middles + (longitude / 15 - utc_offset) * HOUR + equation_of_time
    phase = np.nansum(np.maximum(ghi, 0) * np.exp(2j * np.pi * (solar_time / DAY - 0.5)))
    return float(np.angle(phase)) / (2 * np.pi) * DAY


def _site(reading: Reading, stated: dict[str, float], where: str) -> tuple[float, float, float]:
    site = reading.site | stated
    if not (abs(site.get("latitude", math.nan)) <= 90 and abs(site.get("longitude", math.nan)) <= 180):
        raise InputError(
            f"{where}: the site is missing or impossible; add the lines 'latitude: 47.4' and 'longitude: 8.5' "
            "above the table, or set weather.latitude and weather.longitude"
        )
    return site["latitude"], site["longitude"], site.get("utc_offset", round(site["longitude"] / 15))


def _fill(values: np.ndarray, covered: np.ndarray, longest: int) -> tuple[np.ndarray, int | None]:
    """Interpolate across gaps. Also returns the start of the first gap that is too long for that."""
    missing = covered & np.isnan(values)
    if not missing.any():
        return values, None
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
    too_long = edges[edges[:, 1] - edges[:, 0] > longest]
    known = np.flatnonzero(~np.isnan(values))
    if len(too_long) or not len(known):
        return values, int(too_long[0, 0] if len(too_long) else edges[0, 0])
    return np.where(missing, np.interp(np.arange(len(values)), known, values[known]), values), None


def _place_rows(
    middles: np.ndarray, interval: float, lines: np.ndarray, where: str
) -> tuple[np.ndarray, float]:
    """Each row's place in the year's grid, and the shift between the two."""
    shift = float(middles[0] % interval - interval / 2)
    exact = (middles - shift) / interval - 0.5
    uneven = np.abs(exact - np.round(exact)) > 0.01
    if uneven.any():
        raise InputError(
            f"{where}, line {lines[uneven.argmax()]}: the rows are not evenly spaced; resample them"
        )
    places = np.round(exact).astype(int) % round(YEAR / interval)
    _, first = np.unique(places, return_index=True)
    repeated = np.setdiff1d(np.arange(len(places)), first)
    # A last row may close the year by repeating the first.
    if len(repeated) and not (
        len(repeated) == 1 and repeated[0] == len(places) - 1 and places[-1] == places[0]
    ):
        raise InputError(
            f"{where}, line {lines[repeated[0]]}: this time of year is there twice; "
            "give one year at most, in standard time without daylight saving"
        )
    return places, shift


def make_year(reading: Reading, stated_site: dict[str, float], where: str) -> Weather:
    latitude, longitude, utc_offset = _site(reading, stated_site, where)
    notes, kept = list(reading.notes), ~np.isnan(reading.stamps)
    if not kept.all():
        notes.append("29 February is left out.")
    stamps, lines = (
        reading.stamps[kept] + (utc_offset * HOUR if reading.in_utc else 0),
        np.array(reading.lines)[kept],
    )
    interval = float(np.round(np.median(np.abs(np.diff(stamps))))) if len(stamps) > 1 else 0.0
    if not 60 <= interval <= HOUR or HOUR % interval:
        raise InputError(f"{where}: the rows are {interval:g} s apart; give equal steps from 1 min to 1 h")
    columns = {}
    for name, values in reading.columns.items():
        low, high = _PLAUSIBLE[name]
        columns[name] = np.where((values >= low) & (values <= high), values, np.nan)[kept]

    def lead(position: float) -> float:
        return _lead_on_sun(stamps + (0.5 - position) * interval, columns["ghi"], longitude, utc_offset)

    position = reading.stamp_position
    if position is None:
        first = stamps.min() % DAY
        position = first / interval if first <= interval else 1.0
        if abs(lead(position)) > 1500:
            position = min((0.0, 0.5, 1.0), key=lambda candidate: abs(lead(candidate)))
        notes.append(
            f"Time stamps are taken as the {('start', 'middle', 'end')[round(2 * position)]} of each interval."
        )
    if abs(lead(position)) > 1800 and len(stamps) * interval > 30 * DAY:
        notes.append(
            f"The irradiance peaks {lead(position) / 60:+.0f} min from solar noon: check the time zone."
        )
    places, shift = _place_rows(stamps + (0.5 - position) * interval, interval, lines, where)

    covered = np.zeros(round(YEAR / interval), bool)
    covered[(places[0] + np.arange((places[-1] - places[0]) % len(covered) + 1)) % len(covered)] = True
    covered[places] = True
    grid: dict[str, np.ndarray] = {}
    for name, values in columns.items():
        spread = np.full(len(covered), np.nan)
        spread[places[::-1]] = values[::-1]
        filled, gap = _fill(spread, covered, round(LONGEST_GAP / interval))
        if gap is None:
            grid[name] = filled if name == "T" else np.maximum(filled, 0)
            if name in _NAMES and (count := int((np.isnan(spread) & covered).sum())):
                notes.append(f"{count} missing values of the {_NAMES[name]} are interpolated.")
        elif name in ("T", "ghi"):
            line = lines[np.abs(places - gap).argmin()]
            raise InputError(
                f"{where}, line {line}: the {_NAMES[name]} is missing or impossible for over "
                f"{LONGEST_GAP // HOUR} h from here; fill the gap, and check the unit"
            )
    if "dhi" not in grid and "dni" not in grid:
        notes.append("The diffuse share is estimated by the model of Erbs et al.")
    T = grid["T"] + ZERO_CELSIUS
    # Swinbank's clear sky stands in for a missing long-wave irradiance.
    longwave = grid.get("longwave", STEFAN_BOLTZMANN * (0.0552 * T**1.5) ** 4)
    return Weather(
        reading.format,
        reading.place,
        latitude,
        longitude,
        utc_offset,
        interval,
        shift,
        T,
        grid["ghi"],
        grid.get("dhi"),
        grid.get("dni"),
        grid.get("wind", np.zeros(len(T))),
        longwave,
        tuple(notes),
    )
