"""The columns of numbers in a CSV file, which may have been through a spreadsheet or an editor."""

from __future__ import annotations

import codecs
import csv
import io
import re
from array import array
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from .._core.checks import Array

_MISSING = re.compile(r"|n/?a|null|none|#n/a|#[a-z/0]+[!?]", re.IGNORECASE)  # as #DIV/0! is
_NUMERIC = re.compile(r"\W*\d")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is either of two numbers
_MOST_TITLE_LINES = 100

Row = tuple[int, list[str]]  # after the number of its line


def read_columns(path: Path, needed: Sequence[str]) -> list[tuple[str, Array]]:
    """Each named column, below the first line that has the `needed` names. Remarks are left out."""
    text = _text(path)
    names, rows = _table(text, needed)
    numbers, words, has_commas = array("d"), {}, False
    for line, row in rows:
        for k, cell in enumerate(row):
            try:
                numbers.append(float(cell))
            except ValueError:
                number = _spelled(cell)
                numbers.append(np.nan if number is None else number)
                has_commas |= number is not None and "," in cell
                if number is None and (k not in words or _NUMERIC.match(cell)):
                    words[k] = (line, cell)
    if not numbers:
        raise ValueError("it has no rows of numbers")
    if has_commas:
        _check_marks(_table(text, needed)[1])
    columns = np.frombuffer(numbers).reshape(-1, len(names)).T
    for k, (line, cell) in words.items():
        if _NUMERIC.match(cell) or names[k].lower() in needed or not np.isnan(columns[k]).all():
            raise ValueError(f"line {line} has {cell[:40]!r} for {names[k]}, not a plain number")
    return [(name, columns[k]) for k, name in enumerate(names) if k not in words]


def _table(text: str, needed: Sequence[str]) -> tuple[list[str], Iterator[Row]]:
    """The columns that have names."""
    lines = io.StringIO(text, newline=None)
    start, delimiter, names = _header(lines, needed)
    named = [k for k, name in enumerate(names) if name]

    def rows() -> Iterator[Row]:
        for line, row in _rows(lines, delimiter, start):
            cells = [cell.strip() for cell in row]
            is_units = line == start + 1 and not any(map(_NUMERIC.match, cells))
            if is_units or cells == names:  # as where two files were joined
                continue
            if len(cells) <= named[-1] or any(cells[len(names) :]):
                cause = "is it cut short?" if len(row) < len(names) else "are commas in numbers?"
                raise ValueError(
                    f"line {line} has {len(row)} values for {len(named)} columns; {cause}"
                )
            yield line, [cells[k] for k in named]

    return [names[k] for k in named], rows()


def _check_marks(rows: Iterator[Row]) -> None:
    """In a file with commas in numbers, 1,234 or 1.234 needs the others to show what it means."""
    decimal: set[str] = set()
    doubtful: dict[str, tuple[int, str]] = {}
    for line, cell in ((line, x) for line, row in rows for x in row if _NUMERIC.match(x)):
        for mark in {".", ","} & set(cell):
            if _GROUPED.fullmatch(cell):
                doubtful.setdefault(mark, (line, cell))
            else:
                decimal.add(mark)
    for mark, (line, cell) in doubtful.items():
        if decimal != {mark}:
            raise ValueError(
                f"line {line} has {cell!r}, whose {mark!r} may mark decimals or thousands; "
                "save the numbers with decimal points and no other marks"
            )


def _text(path: Path) -> str:
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data:
        raise ValueError("it is not text in UTF-8, or in UTF-16 with a byte-order mark")
    try:
        return data.decode("utf-8-sig").rstrip("\x1a")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _header(lines: Iterator[str], needed: Sequence[str]) -> tuple[int, str, list[str]]:
    """Its line, its delimiter and its names."""
    for line, text in zip(range(1, _MOST_TITLE_LINES + 2), lines, strict=False):
        for delimiter in ",;\t| ":
            for _, row in _rows(iter([text.lstrip("#")]), delimiter, line - 1):
                names = [name.strip() for name in row]
                is_prose = delimiter == " " and text.startswith("#")
                if set(needed) <= set(map(str.lower, names)) and not is_prose:
                    return line, delimiter, names
    raise ValueError(f"no line names the columns {' and '.join(needed)}, as eno's first line does")


def _rows(lines: Iterator[str], delimiter: str, start: int) -> Iterator[Row]:
    """Those that are neither blank nor comments."""
    spaced = map(str.strip, lines) if delimiter == " " else lines
    reader = csv.reader(spaced, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            is_comment = row and row[0].startswith(("#", "```")) and not _MISSING.fullmatch(row[0])
            if any(map(str.strip, row)) and not is_comment:
                yield start + reader.line_num, row
    except csv.Error as error:
        raise ValueError(f"line {start + reader.line_num}: {error}") from None


def _spelled(text: str) -> float | None:
    if _MISSING.fullmatch(text):
        return np.nan
    try:
        return float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
