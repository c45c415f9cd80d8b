"""Runs the binary, and reads its messages."""

import functools
import importlib.metadata
import json
import os
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning, with its place if it has one."""

    level: str
    message: str
    hint: str | None = None
    notes: tuple[str, ...] = ()
    file: str | None = None
    line: int | None = None
    column: int | None = None
    row: int | None = None
    """Its index, if the labels were given as rows. The `file` is then `labels`."""

    @property
    def place(self) -> str | None:
        if self.line is None:
            return self.file if self.row is None else f"{self.file}[{self.row}]"
        return f"{self.file}:{self.line}:{self.column}"

    @property
    def text(self) -> str:
        """All of it but its place."""
        lines = [f"note: {note}" for note in self.notes] + ([f"help: {self.hint}"] if self.hint else [])
        return "\n  ".join([self.message, *lines])

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


@dataclass(frozen=True)
class Figure:
    """What `--for-plugin` tells of one figure."""

    source: Path
    output: Path | None
    inputs: tuple[Path, ...]
    density: float


@dataclass(frozen=True)
class Ran:
    status: int
    stdout: bytes
    diagnostics: tuple[Diagnostic, ...]
    figures: tuple[Figure, ...]


@functools.cache
def binary() -> str:
    """The wheel's own, whatever is on the PATH."""
    for file in importlib.metadata.files("svg-annotate") or []:
        if file.name in ("annotate", "annotate.exe"):
            return str(file.locate())
    raise FileNotFoundError("the annotate binary is missing; reinstall svg-annotate")


def _flag(name: str, value: object) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    if value is None or value is True:
        return [flag] if value else []
    if isinstance(value, (list, tuple)):
        value = ",".join(map(str, value))
    text = os.fspath(value) if isinstance(value, os.PathLike) else "false" if value is False else value
    return [f"{flag}={text}"]


def run(source: str | os.PathLike[str] | bytes, options: Mapping[str, object], *more: Path) -> Ran:
    """Bytes are the figure itself."""
    name, contents = ("-", source) if isinstance(source, bytes) else (os.fspath(source), b"")
    flags = [flag for name, value in options.items() for flag in _flag(name, value)]
    command = [binary(), "--quiet", *flags, "--", name, *map(str, more)]
    process = subprocess.run(command, input=contents, capture_output=True, check=False)
    lines = process.stderr.decode(errors="replace").split("\n")
    messages = [json.loads(line) for line in lines if line.startswith("{")]
    diagnostics = [
        Diagnostic(it["level"], it["message"], it["hint"], tuple(it["notes"]), it["file"], it["line"], it["column"])
        for it in messages
        if it["level"] in ("error", "warning")
    ]
    # A mistaken flag is told in plain words.
    if process.returncode != 0 and all(diagnostic.level != "error" for diagnostic in diagnostics):
        words = "\n".join(line for line in lines if not line.startswith("{")).split("\nUsage:")[0].strip()
        diagnostics.append(
            Diagnostic("error", words.removeprefix("error: ") or f"annotate ended with {process.returncode}")
        )
    figures = tuple(
        Figure(
            Path(it["message"]), it["output"] and Path(it["output"]), tuple(map(Path, it["inputs"])), it["density"] or 1
        )
        for it in messages
        if it["level"] == "files"
    )
    return Ran(process.returncode, process.stdout, tuple(diagnostics), figures)
