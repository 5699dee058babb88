"""From a file to rows of cells, and from cells to numbers."""

import csv
import io
import math
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..files import MEGABYTE, decode, read_bytes

LARGEST_MB = 200
MISSING = {"", "-", "--", "---", "na", "n/a", "#n/a", "#nv", "nan", "null", "none", "?"}
MISSING |= {"#div/0!", "#value!", "#wert!", "#ref!", "#bezug!", "#num!", "#zahl!"}
_NUMBER = re.compile(r"[-+−(]?[\d.,'’ \u202f]*\d[.,]?(?:[eE][-+]?\d+)?[-)]?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _split(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return [line.split() for line in lines]
    return [
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        if '"' in line
        else line.split(delimiter)
        for line in lines
    ]


def _delimiter(lines: list[str]) -> str:
    """The first separator that cuts most lines alike. Commas come late, as they may be decimal marks."""
    filled = [line for line in lines if re.search(r"\d", line)]
    sample = filled[:: max(1, len(filled) // 200)]
    for delimiter in ";\t|, ":
        rows = _split(sample, delimiter)
        several = sum(len(row) > 1 for row in rows)
        # In "1,5 2,5" the commas are decimal marks between columns of spaces.
        spaced = (
            delimiter == ","
            and sum(any(re.fullmatch(r"\s*\d+ +-?\d+", c) for c in row) for row in rows) > several / 2
        )
        if several > len(rows) / 2 and not spaced:
            return delimiter
    return ";"


def split_rows(text: str) -> list[Row]:
    """The rows that hold anything, with their line numbers, and without empty cells at their ends."""
    lines = text.split("\n")
    rows = []
    try:
        for number, cells in enumerate(_split(lines, _delimiter(lines)), 1):
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not cells[0].lower().startswith("sep="):
                rows.append(Row(number, cells))
    except csv.Error as error:
        raise InputError(f"the file cannot be split into cells ({error}); save it as CSV") from None
    return rows


def _workbook_rows(data: bytes, path: Path, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        if (
            sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > 4 * LARGEST_MB * MEGABYTE
        ):
            raise InputError(
                f"{path}: the workbook unpacks to over {4 * LARGEST_MB} MB; save the one sheet as CSV"
            )
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError):
        raise InputError(f"{path}: this is not an intact xlsx workbook; save it anew, or as CSV") from None
    if sheet and sheet not in workbook.sheetnames:
        raise InputError(f"{path}: there is no sheet {sheet!r}; use one of {', '.join(workbook.sheetnames)}")
    filled = {}
    for name in [sheet] if sheet else workbook.sheetnames:
        rows = [
            Row(
                number,
                [
                    f"{cell:.15e}" if isinstance(cell, float) else str("" if cell is None else cell).strip()
                    for cell in cells
                ],
            )
            for number, cells in enumerate(workbook[name].iter_rows(values_only=True), 1)
            if any(cell is not None for cell in cells)
        ]
        if any(sum(map(is_number, row.cells)) > 1 for row in rows):
            filled[name] = rows
    if len(filled) > 1:
        raise InputError(f"{path}: the sheets {', '.join(filled)} all hold numbers; choose one with --sheet")
    return next(iter(filled.values()), [])


def read_rows(path: Path, sheet: str | None = None) -> list[Row]:
    data = read_bytes(path, LARGEST_MB)
    return _workbook_rows(data, path, sheet) if data.startswith(b"PK\3\4") else split_rows(decode(data, path))


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The mark that the cells show to be decimal; None if all could as well group thousands."""
    votes: Counter[str] = Counter()
    for cell in cells:
        marks = re.findall("[.,]", cell)
        if (
            marks
            and is_number(cell)
            and not _GROUPED[marks[0]].fullmatch(cell)
            and marks.count(marks[-1]) == 1
        ):
            votes[marks[-1]] += 1
    return votes.most_common(1)[0][0] if votes else None


def _number(cell: str, mark: str | None) -> float:
    if cell.lower() in MISSING:
        return math.nan
    if not is_number(cell):
        raise ValueError("is not a number; correct it or leave the cell empty")
    plain = re.sub("['’ \u202f]", "", cell).replace("−", "-")
    if plain.endswith(("-", ")")):
        plain = "-" + plain.strip("()-")
    if mark is None and "," in plain:
        raise ValueError(
            "is ambiguous, as the comma may mark decimals or thousands; save it with a decimal point"
        )
    grouping = "." if mark == "," else ","
    whole, _, decimals = plain.partition(mark or ".")
    if grouping in whole and not _GROUPED[grouping].fullmatch(whole) or grouping in decimals:
        raise ValueError(
            f"does not use the decimal mark {mark!r} of the other cells; use one mark throughout"
        )
    try:
        return float(whole.replace(grouping, "") + ("." + decimals if decimals else ""))
    except ValueError:
        raise ValueError("is not a number; correct it or leave the cell empty") from None


def to_numbers(
    cells: Sequence[str], lines: Sequence[int], mark: str | None, where: str, name: str
) -> np.ndarray:
    """Missing cells become NaN. `mark` is the file's decimal mark."""
    if mark != ",":
        try:
            values = np.array(cells, dtype=float)
            if not np.isinf(values).any():
                return values
        except ValueError:
            pass
    known: dict[str, float] = {}
    for cell, line in zip(cells, lines, strict=True):
        if cell not in known:
            try:
                known[cell] = _number(cell, mark)
            except ValueError as error:
                raise InputError(f"{where}, line {line}: {name} {cell[:40]!r} {error}") from None
    return np.array([known[cell] for cell in cells])
