"""Readers for the weather formats with a fixed layout. Each returns None for a file that is not its own."""

import json
import math
import re

import numpy as np

from ....errors import InputError
from ....tables.cells import Row, is_number, split_rows
from ....tables.table import Table, make_table
from ....tables.times import parse_stamps
from .plain import dated_seconds
from .year import DAY, HOUR, YEAR, Reading, seconds_of_year

_EPW_COLUMNS = {"T": 6, "longwave": 12, "ghi": 13, "dni": 14, "dhi": 15, "wind": 21}
_MOS_COLUMNS = {"T": 1, "longwave": 7, "ghi": 8, "dni": 9, "dhi": 10, "wind": 16}
_TMY2_FIELDS = {
    "month": (3, 5),
    "day": (5, 7),
    "hour": (7, 9),
    "ghi": (17, 21),
    "dni": (23, 27),
    "dhi": (29, 33),
    "T": (67, 71),
    "wind": (95, 98),
}
_TMY3_COLUMNS = {"T": "Dry-bulb", "ghi": "GHI", "dni": "DNI", "dhi": "DHI", "wind": "Wspd"}
_PVGIS_COLUMNS = {
    "T": "T2m",
    "ghi": "G(h)",
    "dni": "Gb(n)",
    "dhi": "Gd(h)",
    "longwave": "IR(h)",
    "wind": "WS10m",
}
_TYPE109_COLUMNS = {
    "TAMB": "T",
    "IGLOB_H": "ghi",
    "IDIFF_H": "dhi",
    "IBEAM_N": "dni",
    "IBEAM_H": "beam",
    "WSPEED": "wind",
}


def _float(text: str) -> float:
    return float(text.replace(",", ".")) if re.fullmatch(r"[-+]?\d*[.,]?\d+", text.strip()) else math.nan


def _site(latitude: str, longitude: str, utc_offset: str) -> dict[str, float]:
    site = {"latitude": _float(latitude), "longitude": _float(longitude), "utc_offset": _float(utc_offset)}
    return {name: value for name, value in site.items() if not math.isnan(value)}


def _table(rows: list[Row], where: str) -> Table:
    if not rows:
        raise InputError(f"{where}: the header is followed by no data; get the whole file")
    return Table(where, [], [], rows)


def _words(text: str, after: int = 0) -> list[Row]:
    lines = enumerate(text.split("\n"), 1)
    return [
        Row(number, words)
        for number, line in lines
        if number > after and (words := line.split()) and is_number(words[0])
    ]


def _location(text: str) -> tuple[str, dict[str, float]]:
    match = re.search(r'(?im)^\W*LOCATION"?\s*[,;\t].*', text[:5000])
    cells = (split_rows(match[0])[0].cells if match else []) + [""] * 10
    return cells[1], _site(*cells[6:9])


def read_epw(text: str, where: str) -> Reading | None:
    if not re.search(r'(?im)^[\s"]*LOCATION"?\s*[,;\t]', text[:5000]) or not re.search(
        "(?i)DATA PERIODS", text
    ):
        return None
    table = _table([row for row in split_rows(text) if row.cells[0].isdigit()], where)
    month, day, hour, minute = (table.numbers(index, "the date") for index in (1, 2, 3, 4))
    sub_hourly = len(set(minute[np.isfinite(minute)] % 60)) > 1
    seconds = (hour - 1) * HOUR + np.where(minute > 0, minute, 60) * 60 if sub_hourly else hour * HOUR
    columns = {name: table.numbers(index, name) for name, index in _EPW_COLUMNS.items()}
    return Reading(
        "EPW",
        *_location(text),
        table.lines,
        seconds_of_year(month, day, seconds, table.lines, where),
        columns,
    )


def read_mos(text: str, where: str) -> Reading | None:
    if not re.search(r"(?im)^\s*(double|float)\s+\w+\s*\(", text[:5000]):
        return None
    table = _table(_words(text), where)
    seconds = table.numbers(0, "the time")
    columns = {name: table.numbers(index, name) for name, index in _MOS_COLUMNS.items()}
    return Reading("Modelica .mos", *_location(text), table.lines, _without_leap_day(seconds), columns)


def _without_leap_day(seconds: np.ndarray) -> np.ndarray:
    """For files that count time from New Year."""
    if not YEAR + DAY / 2 < np.nanmax(seconds) <= YEAR + DAY:
        return seconds
    return np.where(seconds > 60 * DAY, seconds - DAY, np.where(seconds > 59 * DAY, np.nan, seconds))


def read_tmy2(text: str, where: str) -> Reading | None:
    header = re.search(
        r"(?im)^\s*\d+\s+(.*?)\s+(-?\d+)\s+([NS])\s*(\d+)\s+(\d+)\s+([EW])\s*(\d+)\s+(\d+)\s+-?\d+\s*$",
        text[:2000],
    )
    if not header:
        return None
    place, zone, north, degrees, minutes, east, long_degrees, long_minutes = header.groups()
    site = {
        "latitude": (int(degrees) + int(minutes) / 60) * (1 if north in "Nn" else -1),
        "longitude": (int(long_degrees) + int(long_minutes) / 60) * (1 if east in "Ee" else -1),
        "utc_offset": float(zone),
    }
    rows = [
        Row(number, [(" " + line.strip())[start:end] for start, end in _TMY2_FIELDS.values()])
        for number, line in enumerate(text.split("\n"), 1)
        if re.match(r"\s*\d{8}", line)
    ]
    table = _table(rows, where)
    columns = {name: table.numbers(index, name) for index, name in enumerate(_TMY2_FIELDS)}
    stamps = seconds_of_year(
        columns.pop("month"), columns.pop("day"), columns.pop("hour") * HOUR, table.lines, where
    )
    columns["T"], columns["wind"] = columns["T"] / 10, columns["wind"] / 10
    return Reading("TMY2", " ".join(place.split()), site, table.lines, stamps, columns)


def _named(table: Table, headings: dict[str, str]) -> dict[str, np.ndarray]:
    found = {name: table.find([heading]) for name, heading in headings.items()}
    for name in ("T", "ghi"):
        if found[name] is None:
            raise InputError(
                f"{table.where}: the column {headings[name]} is missing; get the file with all columns"
            )
    return {name: table.numbers(column.index, column.heading) for name, column in found.items() if column}


def read_tmy3(text: str, where: str) -> Reading | None:
    if not re.search(r"(?i)Date \(MM/DD/YYYY\)", text[:5000]):
        return None
    table = make_table(split_rows(text), where)
    station = next((row.cells for row in reversed(table.preamble) if len(row.cells) >= 7), [""] * 7)
    days = parse_stamps(table.cells(0), table.lines, where, day_first=False).seconds
    clock = np.array(
        [_float(h) * HOUR + _float(m[:2]) * 60 for h, _, m in (c.partition(":") for c in table.cells(1))]
    )
    site = _site(station[4], station[5], station[3])
    return Reading(
        "TMY3", station[1], site, table.lines, dated_seconds(days) + clock, _named(table, _TMY3_COLUMNS)
    )


def _from_lambert(easting: float, northing: float) -> dict[str, float]:
    """Latitude and longitude from ETRS89-LCC (EPSG:3034), by Snyder's equations for the conformal cone."""
    radius, e = 6378137.0, 0.0818191910428158

    def conformal(latitude: float) -> float:
        sine = e * math.sin(latitude)
        return ((1 - sine) / (1 + sine)) ** (e / 2)

    first, second, origin = map(math.radians, (35, 65, 52))
    m1, m2 = (math.cos(x) / math.sqrt(1 - (e * math.sin(x)) ** 2) for x in (first, second))
    t1, t2, t0 = (math.tan(math.pi / 4 - x / 2) / conformal(x) for x in (first, second, origin))
    cone = math.log(m1 / m2) / math.log(t1 / t2)
    scale = radius * m1 / (cone * t1**cone)
    x, y = easting - 4e6, scale * t0**cone - (northing - 2.8e6)
    latitude = origin
    for _ in range(8):
        latitude = math.pi / 2 - 2 * math.atan((math.hypot(x, y) / scale) ** (1 / cone) * conformal(latitude))
    return {"latitude": math.degrees(latitude), "longitude": 10 + math.degrees(math.atan2(x, y) / cone)}


def read_try(text: str, where: str) -> Reading | None:
    heading = re.search(r"(?im)^[ \t]*((?:RG|RW)\s.*\bMM\s+DD\s+HH\b.*)\s+\*\*\*", text[:20000])
    if not heading:
        return None
    table = _table(_words(text, text.count("\n", 0, heading.end()) + 1), where)
    index = {name: position for position, name in enumerate(heading[1].upper().split())}
    if missing := [name for name in ("T", "WG", "B", "D", "A") if name not in index]:
        raise InputError(f"{where}: the column {missing[0]} is missing; get the file with all columns")
    month, day, hour, T, wind, beam, diffuse, longwave = (
        table.numbers(index[name], name) for name in ("MM", "DD", "HH", "T", "WG", "B", "D", "A")
    )
    site, edition = {"utc_offset": 1.0}, 2015 if "RW" in index else 2010
    if edition == 2015:
        site |= _from_lambert(table.numbers(0, "RW")[0], table.numbers(1, "HW")[0])
    elif position := re.search(r"(?i)Lage:\s*(\d+)\D+(\d+)'N\D+(\d+)\D+(\d+)'O", text):
        north, north_minutes, east, east_minutes = map(int, position.groups())
        site |= {"latitude": north + north_minutes / 60, "longitude": east + east_minutes / 60}
        # The heading says CET, but across the 15 regions the irradiance peaks at noon local solar time.
        site["utc_offset"] = site["longitude"] / 15
    station = re.search(r"(?i)Station:\s*(.*?)\s*WMO", text[:2000])
    columns = {"T": T, "ghi": beam + diffuse, "dhi": diffuse, "wind": wind, "longwave": longwave}
    stamps = seconds_of_year(month, day, hour * HOUR, table.lines, where)
    return Reading(f"DWD TRY {edition}", station[1] if station else "", site, table.lines, stamps, columns)


def _pvgis(table: Table, site: dict[str, float], offset_hours: float) -> Reading:
    """PVGIS gives the irradiance of an instant, a little after each stamp."""
    stamps = (
        dated_seconds(parse_stamps(table.cells(0), table.lines, table.where).seconds) + offset_hours * HOUR
    )
    return Reading("PVGIS", "", site, table.lines, stamps, _named(table, _PVGIS_COLUMNS), 0.5, in_utc=True)


def read_pvgis_csv(text: str, where: str) -> Reading | None:
    start = re.search(r"(?im)^\W*time\(UTC\)", text[:5000])
    if not start or not re.search(r"(?i)Latitude \(decimal", text[:5000]):
        return None

    def stated(label: str) -> str:
        match = re.search(rf"(?i){label}[^:\n]*:\W*?(-?\d+(?:[.,]\d+)?)", text[: start.start()])
        return match[1] if match else ""

    first_line = text.count("\n", 0, start.start())
    rows = [row for row in split_rows(text) if row.line > first_line and len(row.cells) > 3]
    site = _site(stated("Latitude"), stated("Longitude"), "")
    return _pvgis(make_table(rows, where), site, _float(stated("Irradiance Time Offset") or "0"))


def read_pvgis_json(text: str, where: str) -> Reading | None:
    if not text.lstrip().startswith(("{", "[")) or '"' not in text[:200] or "\n[" in text[:200]:
        return None
    try:
        content = json.loads(text)
        location, records = content["inputs"]["location"], content["outputs"]["tmy_hourly"]
        names = ["time(UTC)", *(name for name in _PVGIS_COLUMNS.values() if name in records[0])]
        rows = [
            Row(number, [str(record.get(name)) for name in names]) for number, record in enumerate(records, 1)
        ]
        site = _site(str(location["latitude"]), str(location["longitude"]), "")
        offset = float(location.get("irradiance_time_offset") or 0)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{where}, line {error.lineno}: the JSON is damaged ({error.msg}); download it anew"
        ) from None
    except (KeyError, IndexError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError(
            f"{where}: this JSON is not a PVGIS typical year; download its TMY product"
        ) from None
    return _pvgis(make_table([Row(0, names), *rows], f"{where} (tmy_hourly)"), site, offset)


def read_type109(text: str, where: str) -> Reading | None:
    header = re.search(r"(?is)<userdefined>.*?<data>", text[:20000])
    if not header:
        return None
    tags = re.sub("!.*", "", header[0])

    def tag(name: str, within: str = tags, default: str = "") -> str:
        match = re.search(rf"(?i)<{name}>\s*([^\s<]+)", within)
        return match[1] if match else default

    table = _table(_words(text, text.count("\n", 0, header.end()) + 1), where)
    columns, position = {}, 1.0
    for line in re.findall(r"(?i)<var>.*", tags):
        name, column = _TYPE109_COLUMNS.get(tag("var", line).upper()), _float(tag("col", line))
        if name and column > 0:
            values = table.numbers(int(column) - 1, name)
            columns[name] = values * _float(tag("mult", line, "1")) + _float(tag("add", line, "0"))
            if name in ("ghi", "beam"):
                position = {"-1": 1.0, "0": 0.5, "1": 0.0}.get(tag("samp", line), 1.0)
    beam = columns.pop("beam", None)
    if beam is not None and "dhi" in columns:
        columns.setdefault("ghi", beam + columns["dhi"])
    elif beam is not None and "ghi" in columns:
        columns["dhi"] = columns["ghi"] - beam
    if "T" not in columns or "ghi" not in columns:
        raise InputError(f"{where}: give a <col> for TAMB, and for IGLOB_H or both IBEAM_H and IDIFF_H")

    site, notes = _site(tag("latitude"), tag("longitude"), tag("gmt")), []
    if "longitude" in site:
        site["longitude"] *= -1  # the format counts westward
        zone = site.setdefault("utc_offset", site["longitude"] / 15)  # <gmt> solar
        if abs(site["longitude"] / 15 - zone) > abs(site["longitude"] / 15 + zone) + 1:
            site["longitude"] *= -1
            notes.append("The longitude's sign contradicts the time zone, and is reversed.")
    hours = _float(tag("firsttime", default="1")) + np.arange(len(table.rows)) * _float(
        tag("interval", default="1")
    )
    stamps = _without_leap_day(np.round(hours * 60) * 60)
    return Reading("TRNSYS Type 109", "", site, table.lines, stamps, columns, position, notes=notes)


READERS = (read_pvgis_json, read_mos, read_epw, read_type109, read_try, read_pvgis_csv, read_tmy3, read_tmy2)
