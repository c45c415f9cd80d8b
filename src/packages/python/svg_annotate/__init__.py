"""Labels SVG figures and screenshots, by running the `annotate` command that this package holds."""

import base64
import gzip
import json
import os
import sys
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from ._command import Diagnostic, run
from ._rows import RowsFile

__all__ = ["AnnotateError", "Annotated", "BadInput", "Diagnostic", "NoLabeling", "annotate"]


class _Frame(Protocol):
    """Of pandas or polars."""

    @property
    def columns(self) -> Any: ...


@dataclass(frozen=True, repr=False)
class Annotated:
    """An annotated figure. In a notebook it shows itself."""

    data: bytes
    """The output's contents: an SVG, unless `output` names a PNG or a PDF."""
    report: dict[str, Any]
    """What the command's `--report` writes."""
    warnings: tuple[Diagnostic, ...]

    def __repr__(self) -> str:
        counts = {"label": len(self.report["labels"]), "warning": len(self.warnings)}
        return f"<Annotated: {', '.join(f'{count} {noun}' + 's' * (count != 1) for noun, count in counts.items())}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        # The picture hides the `repr`, which counts them.
        for warning in self.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        for sign, kind in (b"\x89PNG", "image/png"), (b"%PDF", "application/pdf"):
            if self.data.startswith(sign):
                return {kind: base64.b64encode(self.data).decode()}
        svg = gzip.decompress(self.data) if self.data.startswith(b"\x1f\x8b") else self.data
        return {"image/svg+xml": svg.decode("utf-16" if b"\0" in svg[:4] else "utf-8-sig", errors="replace")}


class AnnotateError(Exception):
    """The figure was not annotated. `diagnostics` has every error, and the warnings."""

    def __init__(self, diagnostics: tuple[Diagnostic, ...]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(str(diagnostic) for diagnostic in self.diagnostics if diagnostic.level == "error")


class BadInput(AnnotateError):
    """The figure, its labels or an option cannot be used as it is."""


class NoLabeling(AnnotateError):
    """The input is sound, but its marks leave no valid labeling."""


def annotate(
    figure: str | os.PathLike[str] | bytes,
    output: str | os.PathLike[str] | None = None,
    *,
    labels: str | os.PathLike[str] | Iterable[Mapping[str, object]] | _Frame | None = None,
    **options: str | float | os.PathLike[str] | list[Any] | tuple[Any, ...] | None,
) -> Annotated:
    """Annotates `figure`, which is a path or a file's bytes, and writes `output` if that is given.

    `labels` is the path of a labels file, or its rows: dictionaries, or a pandas or polars frame.
    Each option is a flag of the command, with `_` for `-`: `font_size=12`, `lang="de"`, `strict=True`.
    """
    with tempfile.TemporaryDirectory() as folder:
        report, rows = Path(folder, "report.json"), None
        if labels is not None and not isinstance(labels, (str, os.PathLike)):
            rows = RowsFile(labels, Path(folder, "rows.csv"))
            labels = rows.path
        target = "-" if output is None else os.path.abspath(output)
        ran = run(figure, {**options, "labels": labels, "output": target, "report": report, "message_format": "json"})
        diagnostics = tuple(map(rows.renamed, ran.diagnostics)) if rows else ran.diagnostics
        if ran.status != 0:
            raise (NoLabeling if ran.status == 1 else BadInput)(diagnostics)
        data = ran.stdout if output is None else Path(output).read_bytes()
        return Annotated(data, json.loads(report.read_bytes()), diagnostics)
