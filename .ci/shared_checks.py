#!/usr/bin/env python3
"""Annotates the figures in ../shared, and holds Chromium's verdict on each against the project's targets."""
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
LAYOUT_FAULTS = ["loglog-cloud", "heatmap-rows", "line-series", "screenshot-callouts", "empty-rows"]

Job = tuple[str, Path, list[str]]


def middle_of(figure: Path) -> str:
    x, y, width, height = map(float, re.search(r"""viewBox=["']([^"']*)""", figure.read_text(errors="replace"))[1].split())
    return f"{x + width / 2},{y + height / 2}"


def jobs(folder: Path) -> list[Job]:
    tables = [*SHARED.glob("technical/*.labels.csv"), *SHARED.glob("illustrators/*.labels.csv"), *SHARED.glob("figures/*.labels.csv")]
    labelled = [figure for table in tables if (figure := table.with_suffix("").with_suffix(".svg")).exists()]
    faults = [SHARED / f"faults/{name}.svg" for name in LAYOUT_FAULTS]
    found: list[Job] = [(it.name, it, []) for it in sorted([*SHARED.glob("cities/*.svg"), *SHARED.glob("awkward/*.svg"), *labelled, *faults])]
    for figure in sorted(SHARED.glob("figures/*.svg")):
        # In the margin, so that the canvas has to grow.
        (one := folder / f"{figure.stem}.csv").write_text(f"label,x,y,place\nOne label,{middle_of(figure)},margin\n")
        found.append((f"{figure.name} with one label", figure, ["--labels", str(one)]))
    return found


def annotated(figure: Path, flags: list[str]) -> bytes:
    return subprocess.run(["annotate", figure, "--quiet", *flags], stdout=subprocess.PIPE, check=True).stdout


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        todo = jobs(Path(scratch))
        outputs = [Path(scratch, f"{at}.svg") for at in range(len(todo))]
        for (_, figure, flags), output in zip(todo, outputs):
            output.write_bytes(annotated(figure, flags))
        # One browser judges them all.
        pairs = [path for job, output in zip(todo, outputs) for path in (job[1], output)]
        lines = subprocess.run([sys.executable, "-B", SHARED / "checks/judge.py", *pairs], stdout=subprocess.PIPE).stdout.splitlines()
        failed = 0
        for (name, figure, flags), output, verdict in zip(todo, outputs, map(json.loads, lines), strict=True):
            problems = verdict["faults"] + ["two runs differ"] * (annotated(figure, flags) != output.read_bytes())
            if figure.parent.name == "figures" and not flags:
                rows = len(figure.with_suffix(".labels.csv").read_text().splitlines()) - 1
                problems += ["labels"] * (verdict["labels"] != rows)
            failed += bool(problems)
            print(f"{'FAIL' if problems else 'ok  '} {name}", *([problems, verdict] if problems else []), flush=True)
    print(f"judge: {len(todo) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
