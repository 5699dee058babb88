"""Weather in a plain table, with columns found by name."""

import re

import numpy as np

from ....errors import InputError
from ....physics.constants import ZERO_CELSIUS
from ....tables.cells import Row
from ....tables.table import Column, Table, is_unit, make_table
from ....tables.times import read_times
from ....units import parse_unit
from .year import DAY, HOUR, Reading, seconds_of_year

_COLUMNS = {
    "T": (
        "degC",
        "T_amb",
        "temp_air",
        "temperature",
        "air temperature",
        "T",
        "temp",
        "Ta",
        "T_air",
        "T2m",
        "dry bulb",
        "temperatur",
        "lufttemperatur",
    ),
    "ghi": (
        "W/m2",
        "ghi",
        "global",
        "global irradiance",
        "global horizontal",
        "G",
        "Gh",
        "G_global",
        "globalstrahlung",
    ),
    "dhi": (
        "W/m2",
        "dhi",
        "diffuse",
        "diffuse irradiance",
        "diffuse horizontal",
        "Gd",
        "Dh",
        "G_diffuse",
        "diffusstrahlung",
    ),
    "dni": ("W/m2", "dni", "direct normal", "Bn"),
    "wind": ("m/s", "wind", "wind_speed", "windgeschwindigkeit"),
    "longwave": ("W/m2", "longwave", "G_longwave", "ghi_infrared"),
}
_SITE = {
    "latitude": "lat(?:itude)?",
    "longitude": "lon(?:gitude)?",
    "utc_offset": r"utc[_ ]offset|time[_ ]?zone",
}


def dated_seconds(since_1970: np.ndarray) -> np.ndarray:
    """Seconds since New Year, in a year of 365 days."""
    days = (since_1970 // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    return seconds_of_year(
        months.astype(int) % 12 + 1, (days - months).astype(int) + 1, since_1970 % DAY, [], ""
    )


def _site(preamble: list[Row]) -> dict[str, float]:
    text = "\n".join(",".join(row.cells) for row in preamble).replace("−", "-")
    site = {}
    for name, label in _SITE.items():
        if match := re.search(
            rf"(?i)\b(?:{label})\b[^\d\n]*?([-+]?\d+(?:[.,]\d+)?)(?:\s*°?\s*([SW])\b)?", text
        ):
            site[name] = float(match[1].replace(",", ".")) * (-1 if match[2] else 1)
    return site


def _values(table: Table, column: Column, usual: str, interval: float) -> np.ndarray:
    values = table.numbers(column.index, column.heading)
    if column.unit is None:
        in_kelvin = usual == "degC" and np.nanmedian(values) > 150
        return values - ZERO_CELSIUS if in_kelvin else values
    wanted = parse_unit(usual)
    given = parse_unit(column.unit) if is_unit(column.unit) else None
    if given and given.dimension == wanted.dimension:
        return (given.factor * values + given.offset - wanted.offset) / wanted.factor
    if given and usual == "W/m2" and given.dimension == parse_unit("J/m2").dimension:
        return given.factor * values / interval
    raise InputError(f"{table.where}: the unit of {column.heading!r} does not convert to {usual}; correct it")


def read_plain(rows: list[Row], where: str) -> Reading:
    advice = (
        "give EPW, TMY2, TMY3, TRY, PVGIS, .mos or Type 109, or a table with the columns time, T_amb and ghi"
    )
    try:
        table = make_table(rows, where)
    except InputError as error:
        raise InputError(f"{error}. For weather, {advice}") from None
    found = {name: column for name, (_, *aliases) in _COLUMNS.items() if (column := table.find(aliases))}
    times = read_times(table)
    if times is None or "T" not in found or "ghi" not in found:
        lacking = "time" if times is None else "T_amb" if "T" not in found else "ghi"
        raise InputError(f"{where}: no known weather format, and no column named {lacking}; {advice}")
    site, seconds = _site(table.preamble), times.seconds
    if times.utc_offsets is not None:
        seconds = seconds - times.utc_offsets
        if times.utc_offsets.any():
            site.setdefault("utc_offset", float(times.utc_offsets.min()) / HOUR)
    interval = float(np.median(np.abs(np.diff(seconds)))) if len(seconds) > 1 else HOUR
    columns = {
        name: _values(table, column, _COLUMNS[name][0], interval or HOUR) for name, column in found.items()
    }
    order = np.argsort(seconds) if (np.diff(seconds) < 0).mean() > 0.5 else np.arange(len(seconds))
    stamps = dated_seconds(seconds) if times.dated else seconds
    return Reading(
        "table",
        "",
        site,
        [table.lines[index] for index in order],
        stamps[order],
        {name: values[order] for name, values in columns.items()},
        stamp_position=None,
        in_utc=times.utc_offsets is not None,
    )
