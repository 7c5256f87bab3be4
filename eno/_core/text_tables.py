"""Small tables, as text and as HTML."""

from collections.abc import Sequence
from html import escape

Rows = Sequence[Sequence[str]]


def as_text(rows: Rows, left: int = 0) -> str:
    """The first row is the heading. The first `left` columns are set flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            entry.ljust(width) if k < left else entry.rjust(width)
            for k, (entry, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def as_html(rows: Rows) -> str:
    lines = (
        "".join(f"<{tag}>{escape(entry)}</{tag}>" for entry in row)
        for row, tag in zip(rows, ["th", *["td"] * len(rows)], strict=False)
    )
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
