"""Writes rows that are in memory as a labels file, and leads its messages back to them."""

import bisect
import dataclasses
import itertools
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._command import Diagnostic


def is_missing(value: object) -> bool:
    """None, NaN, NaT, and the NA of pandas."""
    try:
        return value is None or bool(value != value)  # noqa: PLR0124
    except TypeError:
        return True
    except ValueError:
        # An array.
        return False


def _records(labels: Any) -> list[Mapping[Any, object]]:
    if hasattr(labels, "to_dicts"):
        labels = labels.to_dicts()
    elif hasattr(labels, "columns") and hasattr(labels, "to_dict"):
        labels = labels.to_dict("records")
    rows = list(labels) if isinstance(labels, Iterable) else [labels]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError('labels must be a path, a data frame, or a list such as [{"x": 10, "y": 20, "label": "Run"}]')
    return rows


def _cell(value: object) -> str:
    if is_missing(value):
        return ""
    # A frame's column of whole numbers turns to floats where it has a gap.
    is_whole = isinstance(value, float) and value.is_integer()
    text = f"{value:.0f}" if is_whole else "\n".join(str(value).splitlines())
    return '"' + text.replace('"', '""') + '"'


class RowsFile:
    def __init__(self, labels: object, path: Path) -> None:
        rows = _records(labels)
        columns = list(dict.fromkeys(column for row in rows for column in row)) or ["x", "y", "label"]
        cells = [columns, *([row.get(column) for column in columns] for row in rows)]
        lines = [",".join(map(_cell, row)) + "\n" for row in cells]
        path.write_bytes("".join(lines).encode())
        self.path = path
        # The line after each of them.
        self._ends = list(itertools.accumulate((line.count("\n") for line in lines), initial=1))[1:]

    def _row(self, line: int) -> int:
        """-1 for the header."""
        return bisect.bisect(self._ends, line) - 1

    def _name(self, line: int) -> str:
        return f"labels[{self._row(line)}]" if self._row(line) >= 0 else "labels"

    def renamed(self, diagnostic: Diagnostic) -> Diagnostic:
        def rename(text: str) -> str:
            places = rf"{re.escape(str(self.path))}:(\d+)|(?:^|(?<=that of ))line (\d+)"
            return re.sub(places, lambda it: self._name(int(it[1] or it[2])), text).replace(str(self.path), "labels")

        told = dataclasses.replace(
            diagnostic, message=rename(diagnostic.message), notes=tuple(map(rename, diagnostic.notes))
        )
        if diagnostic.file != str(self.path) or diagnostic.line is None:
            return told
        row = self._row(diagnostic.line)
        return dataclasses.replace(told, file="labels", line=None, column=None, row=row if row >= 0 else None)
