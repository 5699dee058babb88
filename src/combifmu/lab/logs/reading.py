"""The one reader for all laboratory files: logs, steady points and test reports."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, pick
from ...models import quantities as q
from ...physics.constants import ZERO_CELSIUS
from ...presets.values import number
from ...tables.cells import MISSING, Row, is_number, read_rows, split_rows
from ...tables.table import Column, Table, clean_unit, is_unit, make_table, plain, split_heading
from ...tables.times import STAMP_NAMES, TIME_NAMES, read_times
from ...units import parse_unit
from .channels import CHANNELS, VAGUE, channel_of, meanings
from .clock import steady_times

Source = Any
"""A file's path, or a pandas DataFrame with headings as a file would have them."""

MOST_ROWS = 2_000_000
MISSING_CODES = (-99.9, -999, -999.9, -9999, 9999, 9999.9, 99999, 32767, -32768, 3276.7, -3276.8)
SHORTEST_GAP = 300.0  # s; anything up to this or to five intervals is bridged
_DATE_ORDERS = {"day-first": True, "month-first": False}


def water_density(T: np.ndarray) -> np.ndarray:
    """In kg/m³ from 0 to 100 °C (Persson et al., 2012, Eq. 5.41)."""
    return np.polyval([1.732238e-5, -6.092642e-3, 1.617533e-2, 1000.201], T - ZERO_CELSIUS)


def _upright(rows: list[Row]) -> list[Row]:
    """A test report has a row for each quantity, often with a column of units. Turn it into a log's shape."""
    if not 3 <= len(rows) <= 200:
        return rows
    width = max(len(row.cells) for row in rows)
    body = [row.cells + [""] * (width - len(row.cells)) for row in rows if any(map(is_number, row.cells))]

    def known(column: Iterable[str]) -> int:
        return len({key for cell in column for key in meanings(split_heading(cell)[0])[:1]})

    columns = list(zip(*body, strict=True))
    names = max(columns, key=known, default=())
    if known(names) < 3:
        return rows
    numbering = tuple(str(k + 1) for k in range(len(body)))
    points = [
        column for column in columns if sum(map(is_number, column)) > len(body) / 2 and column != numbering
    ]
    texts = (column for column in columns if column not in points and any(column))
    units = next(
        (c for c in texts if sum(is_unit(clean_unit(cell)) for cell in c) > len(body) / 2), [""] * len(body)
    )
    headings = [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)]
    line = next(row.line for row in rows if any(map(is_number, row.cells)))
    return [Row(line, list(cells)) for cells in (headings, *points)]


def _renamed(table: Table, columns: Mapping[str, str]) -> list[Column]:
    """The columns, with those that `columns` maps under their new names and units."""
    chosen = {}
    for name, written in columns.items():
        heading, unit = split_heading(written)
        column = table.find([written, heading])
        if column is None:
            continue  # it may be in another of the command's files
        if not meanings(name) and plain(name) not in ("time", "date"):
            pick(name, [*CHANNELS, "time", "date"], "quantity", "--column")
        stated = unit if plain(written) != plain(column.heading) else None
        chosen[column.index] = replace(column, name=name, unit=stated or column.unit)
    taken = {key for column in chosen.values() for key in meanings(column.name)}
    return [
        chosen.get(column.index, column)
        for column in table.columns
        if column.index in chosen or not taken & set(meanings(column.name))
    ]


def _with_times(table: Table, notes: list[str]) -> Table:
    """Without the rows that lack their time, if most have one."""
    column = table.find((*STAMP_NAMES, *TIME_NAMES))
    cells = table.cells(column.index) if column else []
    timed = [row for row, cell in zip(table.rows, cells, strict=False) if cell.lower() not in MISSING]
    if not len(table.rows) / 2 < len(timed) < len(table.rows):
        return table
    notes.append(f"{len(table.rows) - len(timed)} rows have no time, and are left out")
    return replace(table, rows=timed)


class Log:
    """A file's columns in SI units by channel name, as ``log["T_flue"]``. A missing value is NaN."""

    def __init__(self, table: Table, day_first: bool | None, zone: str | None, density: float | None):
        self.notes: list[str] = []
        table = _with_times(table, self.notes)
        self.table, self.where, self.density = table, table.where, density
        self.name = Path(table.where).name
        self.rows, self.lines = np.arange(len(table.rows)), np.array(table.lines)
        self.time: np.ndarray | None = None
        self.in_utc = False
        self._values: dict[str, np.ndarray] = {}
        times = read_times(table, day_first)
        if times is not None and not (times.dated and (times.seconds % 86400 == 0).all()):
            self._order(*steady_times(times, self.lines, zone, self.where, self.notes))

    def _order(self, rows: np.ndarray, time: np.ndarray, in_utc: bool) -> None:
        repeated = np.flatnonzero(np.diff(time) == 0)
        for first, second in zip(rows[repeated], rows[repeated + 1], strict=True):
            if self.table.rows[first].cells != self.table.rows[second].cells:
                raise InputError(
                    f"{self.where}, lines {self.lines[first]} and {self.lines[second]}: the same time has two "
                    "readings; save the stamps with their seconds, or state the clock with --timezone"
                )
        self.rows, self.time, self.in_utc = np.delete(rows, repeated), np.delete(time, repeated), in_utc
        self.lines = self.lines[self.rows]

    @cached_property
    def columns(self) -> dict[str, list[Column]]:
        found: dict[str, list[Column]] = {}
        for column in self.table.columns:
            whole = meanings(column.heading) if column.name == split_heading(column.heading)[0] else []
            if whole and not meanings(column.name):  # "T 85 %" is a height, not a T in %
                column = replace(column, name=column.heading, unit=None)
            keys = meanings(column.name)
            if column.unit and is_unit(column.unit):
                dimension = parse_unit(column.unit).dimension
                keys = [
                    k for k in keys if parse_unit(channel_of(k).quantity.unit).dimension == dimension
                ] or keys
            if keys and any(cell.lower() not in MISSING for cell in self.table.cells(column.index)):
                found.setdefault(keys[0], []).append(column)
        return found

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, key: str) -> bool:
        return key in self.columns or (key.endswith("m_flow") and key[:-6] + "V_flow" in self.columns)

    def __getitem__(self, key: str) -> np.ndarray:
        if key not in self:
            raise self.lacks(key)
        if key not in self._values:
            if key in self.columns:
                self._values[key] = self._read(key)
            else:
                circuit = key.removesuffix("m_flow")
                density = self.density or water_density(self[circuit + "T_in"])
                self._values[key] = self[circuit + "V_flow"] * density
        return self._values[key]

    def lacks(self, *keys: str) -> InputError:
        """The error for a file that has none of `keys`."""
        for column in self.table.columns:
            if (bases := VAGUE.get(plain(column.name))) and set(bases) & set(keys):
                return InputError(
                    f"{self.where}: {column.heading!r} is ambiguous, as it may be on the gross or the net heating "
                    f'value; add --column "{bases[0]}={column.name}" for gross, or {bases[1]} for net'
                )
        headings = ", ".join(repr(column.heading[:40]) for column in self.table.columns[:30])
        return InputError(
            f'{self.where}: no column is {" or ".join(keys)}; name it with --column "{keys[0]}=HEADING". '
            f"The columns are {headings}"
        )

    def _read(self, key: str) -> np.ndarray:
        column, others = self.columns[key][0], self.columns[key][1:]
        if others:
            raise InputError(
                f"{self.where}: {column.heading!r} and {others[0].heading!r} could both be {key}; "
                f'choose one with --column "{key}=HEADING"'
            )
        channel, values = channel_of(key), self.table.numbers(column.index, column.heading)[self.rows]
        quantity, cure = (
            channel.quantity,
            f'--column "{column.name}={split_heading(column.heading)[0]} [UNIT]"',
        )

        def outside(unit: str) -> np.ndarray:
            converted = parse_unit(unit).to_si(values)
            return (converted < quantity.low) | (converted > quantity.high)

        unit = clean_unit(column.unit or "")
        if not unit:
            coded = np.isin(values, MISSING_CODES)
            fitting = [usual for usual in channel.usual_units if not (outside(usual) & ~coded).any()]
            if len(fitting) != 1:
                raise InputError(
                    f"{self.where}: the unit of {column.heading!r} is ambiguous; put it in the heading, as in "
                    f"'{column.name} [{quantity.display or quantity.unit}]', or state it with {cure}"
                )
            unit = fitting[0]
        if not is_unit(unit) or parse_unit(unit).dimension != parse_unit(quantity.unit).dimension:
            by_oxygen = "; for mg/m3, name the column CO_at_10 or CO_at_13, by its O2" if key == "CO" else ""
            raise InputError(
                f"{self.where}: {column.heading!r} needs a unit like {quantity.display or quantity.unit}; "
                f"state it with {cure}{by_oxygen}"
            )
        values = np.where(outside(unit) & np.isin(values, MISSING_CODES), np.nan, values)
        if (wrong := outside(unit)).any():
            low, high = map(parse_unit(unit).from_si, (quantity.low, quantity.high))
            raise InputError(
                f"{self.where}, line {self.lines[wrong.argmax()]}: {column.heading!r} is {values[wrong.argmax()]:g}, "
                f"outside {low:g} to {high:g} {unit}; check the unit, or empty the cell"
            )
        if np.isnan(values).all():
            raise InputError(f"{self.where}: the column {column.heading!r} is empty; fill or remove it")
        if missing := int(np.isnan(values).sum()):
            self.notes.append(f"{column.heading!r} lacks {missing} of {len(values)} values")
        return parse_unit(unit).to_si(values)

    @property
    def seconds(self) -> np.ndarray:
        if self.time is None:
            raise self.lacks("time")
        if len(self) < 2:
            raise InputError(f"{self.where}: one row shows no change over time; give the whole log")
        return self.time - self.time[0]

    @cached_property
    def interval(self) -> float:
        return float(np.median(np.diff(self.seconds)))

    @property
    def is_series(self) -> bool:
        """False for steady points, which have no times or lie hours apart."""
        return self.time is not None and len(self) >= 10 and self.interval <= 3600

    @property
    def longest_bridge(self) -> float:
        return max(SHORTEST_GAP, 5 * self.interval)

    @property
    def durations(self) -> np.ndarray:
        """The time that each row stands for. A gap counts for nothing."""
        steps = np.diff(self.seconds, append=np.inf)
        return np.where(steps > self.longest_bridge, self.interval, steps)

    def bridged(self, values: np.ndarray) -> np.ndarray:
        """`values` with short gaps filled by straight lines."""
        known = np.isfinite(values)
        if known.all() or not known.any() or not self.is_series:
            return values
        times = pd.Series(np.where(known, self.seconds, np.nan))
        short = (times.bfill() - times.ffill() <= self.longest_bridge).to_numpy()
        return np.where(short, np.interp(self.seconds, self.seconds[known], values[known]), np.nan)

    def stretches(self, needed: Iterable[np.ndarray], also: np.ndarray | bool = True) -> list[np.ndarray]:
        """The runs of rows that have all the `needed` values, with no gap in time."""
        rows = np.flatnonzero(np.isfinite(sum(needed, np.zeros(len(self)))) & also)
        breaks = (np.diff(rows) > 1) | (np.diff(self.seconds[rows]) > self.longest_bridge)
        return [run for run in np.split(rows, np.flatnonzero(breaks) + 1) if len(run) > 1]

    @property
    def index(self) -> pd.Index:
        """The time in s, or else the line."""
        return pd.Index(self.seconds, name="time") if self.is_series else pd.Index(self.lines, name="line")

    def frame(self) -> pd.DataFrame:
        """Every recognised column."""
        return pd.DataFrame({key: self[key] for key in self.columns}, self.index)


def read_log(
    file: Source,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
    density: float | str | None = None,
) -> Log:
    """Read a CSV, text or xlsx file, or a DataFrame.

    `columns` maps channels to headings, with the unit where the file has none: ``{"T_flue": "AGT [degC]"}``.
    `date_order` is day-first or month-first. `density` turns volume into mass flow; by default it is water's.
    """
    if isinstance(file, pd.DataFrame):
        is_timed = isinstance(file.index, pd.DatetimeIndex)
        frame = file.rename_axis("timestamp") if is_timed else file
        text = frame.to_csv(sep=";", index=is_timed or file.index.name is not None, lineterminator="\n")
        rows, file = split_rows(text), "DataFrame"
    else:
        rows = read_rows(Path(file), sheet)
    table = make_table(_upright(rows), str(file))
    if len(table.rows) > MOST_ROWS:
        raise InputError(f"{file}: there are over {MOST_ROWS} rows; split the file")
    return Log(
        replace(table, columns=_renamed(table, columns or {})),
        _DATE_ORDERS[pick(date_order, _DATE_ORDERS, "date order")] if date_order else None,
        timezone,
        number(density, q.DENSITY, "density") if density else None,
    )


def as_list(files: Source | Iterable[Source]) -> list[Source]:
    return [files] if isinstance(files, str | Path | pd.DataFrame) else list(files)


def read_logs(files: Source | Iterable[Source], reading: Mapping[str, object] | None) -> list[Log]:
    """Several files with the same `reading`, the options of `read_log`."""
    options: dict = dict(reading or {})
    logs = [read_log(file, **options) for file in as_list(files)]
    for written in (options.get("columns") or {}).values():
        if logs and not any(log.table.find([written, split_heading(written)[0]]) for log in logs):
            pick(written, [column.heading for column in logs[0].table.columns], "column", logs[0].where)
    return logs


def notes_of(logs: Iterable[Log]) -> list[str]:
    return [f"{log.name}: {note}." for log in logs for note in dict.fromkeys(log.notes)]
