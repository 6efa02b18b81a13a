"""A chain saved from a spreadsheet: a table of from, to and rate, or a rate matrix."""

from __future__ import annotations

import csv
import io
import re
from pathlib import Path
from typing import Any

from symrel.errors import SymrelError, located
from symrel.reading.text_files import read_text
from symrel.reading.yaml_tree import Items, Text, placed

SUFFIXES = (".csv", ".tsv")
_COLUMNS = {
    "from": ("from", "source", "from state"),
    "to": ("to", "target", "to state"),
    "rate": ("rate", "transition rate"),
}
_KEYS = ("failed", "initial", "unit", "times", "find", "title")
Row = list[Text]


def read_table(path: Path) -> dict[str, Any]:
    """The keys of a model file that the table stands for."""
    with located(placed(Text(), None, str(path))):
        rows = _rows(read_text(path), str(path))
        entries: dict[str, Any] = {}
        header = next((k for k, row in enumerate(rows) if _columns(row)), None)
        for row in list(rows):
            key, *cells = [cell for cell in row if cell]
            # A state may be called "failed" too, but its row has a rate where this one has none.
            is_data = len(cells) >= 2 and (header is not None or len(cells) >= len(rows) - 3) and not key.endswith(":")
            if (
                (name := key.lower().rstrip(":")) in (*_KEYS, "up")
                and cells
                and not (is_data and _names_a_state(key, row, rows))
            ):
                entries[name] = (
                    cells[0] if name in ("initial", "unit", "title") else placed(Items(cells), key.line, key.file)
                )
                rows.remove(row)
        header = next((k for k, row in enumerate(rows) if _columns(row)), None)
        return entries | (_matrix(rows) if header is None else _transitions(rows[header], rows[header + 1 :]))


def _names_a_state(name: str, own: Row, rows: list[Row]) -> bool:
    return any(name in row for row in rows if row is not own and row[0].lower() not in (*_KEYS, "up")) or any(
        name in row[1:] for row in rows if row is not own
    )


def _rows(text: str, file: str) -> list[Row]:
    hint = re.match(r"sep=(.)\n", text)
    text = text[hint.end() - 1 :] if hint else text
    unquoted = re.sub(r'"[^"]*"', "", text).split("\n")
    # The separator is the mark on most lines. A comma comes last, because it may be a decimal mark.
    delimiter = hint[1] if hint else max("\t;|,", key=lambda mark: sum(mark in line for line in unquoted))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        rows = [[placed(Text(cell.strip()), reader.line_num, file) for cell in row] for row in reader]
    except csv.Error as error:
        raise SymrelError(f"This is not a valid CSV file: {error}.") from None
    rows = [row for row in rows if any(row) and not row[0].startswith(("#", "```"))]
    if not rows:
        raise SymrelError("The table is empty.")
    return rows


def _columns(row: Row) -> list[int]:
    names = [re.sub(r"\s*[(\[].*|:$", "", cell.lower()).replace("_", " ") for cell in row]
    found = [next((k for k, name in enumerate(names) if name in spellings), None) for spellings in _COLUMNS.values()]
    return [k for k in found if k is not None] if None not in found else []


def _transitions(header: Row, rows: list[Row]) -> dict[str, Any]:
    columns, entries = _columns(header), []
    named = max(k for k, cell in enumerate(header) if cell) + 1
    for row in (row for row in rows if not _columns(row)):
        cells = [row[k] for k in columns if k < len(row) and row[k]]
        if len(cells) < 3:
            raise SymrelError(
                "This row does not have all of from, to and rate.",
                "Complete it, or start it with # to skip it.",
                at=row[0],
            )
        if any(row[named:]):
            raise SymrelError(
                "This row has more cells than the header.",
                "If a comma is a decimal mark, put the number in quotes.",
                at=row[0],
            )
        entries.append(tuple(cells))
    return {"transitions": placed(Items(entries), header[0].line, header[0].file)}


def _matrix(rows: list[Row]) -> dict[str, Any]:
    while (
        len(rows) > 1
        and sum(map(bool, rows[0])) == 1
        and rows[0][0]
        and re.search(r"[^\W\d]{2}.* |^[A-Z][a-z]+$", rows[0][0])
    ):
        rows = rows[1:]  # a title
    if not rows:
        raise SymrelError("The table has no rates.")
    used = [k for row in rows for k, cell in enumerate(row) if cell]
    first, last = min(used, default=0), max(used, default=0)
    rows = [[*row, *[row[0].part("")] * (last + 1 - len(row))][first : last + 1] for row in rows]
    names = [row[0] for row in rows[1:]]
    entries: dict[str, Any] = {}
    across = [name.casefold() for name in rows[0][1:]]
    if (
        len(rows) > 1
        and sorted(across) == sorted(name.casefold() for name in names)
        and not re.fullmatch(r"[-−\d].*", rows[0][0])
    ):
        entries["states"], rows = (
            names,
            [[row[1 + across.index(name.casefold())] for name in names] for row in rows[1:]],
        )
    elif len(rows) == last - first + 2 and all(rows[0]):
        entries["states"], rows = rows[0], rows[1:]
    elif len(rows) != last - first + 1 or (
        not rows[0][0] and all(re.fullmatch(r"[^\W\d].*", name) for name in rows[0][1:])
    ):
        raise SymrelError(
            "The table is neither a square rate matrix nor a list with the columns from, to and rate.",
            "If the states are named, give the same names across and down.",
            at=rows[0][0],
        )
    return entries | {"matrix": [placed(Items(row), row[0].line, row[0].file) for row in rows]}
