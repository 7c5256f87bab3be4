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

_MISSING = {"", "na", "n/a", "#n/a", "#num!", "null", "none"}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")  # 1,234 is either of two numbers
_MOST_TITLE_LINES = 100


def read_columns(path: Path, needed: Sequence[str]) -> list[tuple[str, Array]]:
    """Each named column, below the first line that has the `needed` names."""
    lines = io.StringIO(_text(path), newline=None)
    start, delimiter, names = _header(lines, needed)
    numbers, commas, has_points = array("d"), [], False
    named = [k for k, name in enumerate(names) if name]
    for line, row in _rows(lines, delimiter, start):
        if [cell.strip() for cell in row] == names:  # where two files were joined
            continue
        if len(row) <= named[-1] or any(map(str.strip, row[len(names) :])):
            cause = "; is it cut short?" if len(row) < len(names) else "; are commas in numbers?"
            raise ValueError(f"line {line} has {len(row)} values for {len(named)} columns{cause}")
        has_points = has_points or any("." in row[k] for k in named)
        for k in named:
            try:
                numbers.append(float(row[k]))
            except ValueError:
                numbers.append(_spelled(row[k], names[k], line))
                if "," in row[k]:
                    commas.append((line, row[k].strip()))
    if commas and (has_points or all(_GROUPED.fullmatch(text) for _, text in commas)):
        line, text = commas[0]
        raise ValueError(
            f"line {line} has {text!r}, whose comma may mark decimals or thousands; "
            "save the numbers with decimal points and no other marks"
        )
    if not numbers:
        raise ValueError("it has no rows of numbers")
    table = np.frombuffer(numbers).reshape(-1, len(named))
    return [(names[k], column) for k, column in zip(named, table.T, strict=True)]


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


def _rows(lines: Iterator[str], delimiter: str, start: int) -> Iterator[tuple[int, list[str]]]:
    """Those that are neither blank nor comments, each after the number of its line."""
    spaced = map(str.strip, lines) if delimiter == " " else lines
    reader = csv.reader(spaced, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if any(map(str.strip, row)) and not re.match(r"#(?!N/A|NUM!)", row[0]):
                yield start + reader.line_num, row
    except csv.Error as error:
        raise ValueError(f"line {start + reader.line_num}: {error}") from None


def _spelled(text: str, name: str, line: int) -> float:
    if text.strip().lower() in _MISSING:
        return np.nan
    try:
        return float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise ValueError(f"line {line} has {text[:40]!r} for {name}, not a plain number") from None
