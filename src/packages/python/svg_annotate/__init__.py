"""Labels SVG figures and screenshots, by running the `annotate` command that this package holds."""

import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._command import Diagnostic, run

__all__ = ["AnnotateError", "Annotated", "BadInput", "Diagnostic", "NoLabeling", "annotate"]


@dataclass(frozen=True)
class Annotated:
    """An annotated figure."""

    data: bytes
    """The output's contents: an SVG, unless `output` names a PNG or a PDF."""
    report: dict[str, Any]
    """What the command's `--report` writes."""
    warnings: tuple[Diagnostic, ...]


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
    figure: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    **options: str | float | os.PathLike[str] | None,
) -> Annotated:
    """Annotates the file `figure`, and writes `output` if that is given.

    Each option is a flag of the command, with `_` for `-`: `font_size=12`, `labels="de.csv"`, `strict=True`.
    """
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        target = "-" if output is None else os.path.abspath(output)
        ran = run(figure, {**options, "output": target, "report": report, "message_format": "json"})
        if ran.status != 0:
            raise (NoLabeling if ran.status == 1 else BadInput)(ran.diagnostics)
        data = ran.stdout if output is None else Path(output).read_bytes()
        return Annotated(data, json.loads(report.read_bytes()), ran.diagnostics)
