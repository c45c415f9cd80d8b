#!/usr/bin/env python3
"""Annotates the figures in ../shared, and holds Chromium's verdict on each against the project's targets."""
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

SHARED = Path(__file__).resolve().parents[2] / "shared"
LAYOUT_FAULTS = ["loglog-cloud", "heatmap-rows", "line-series", "screenshot-callouts", "empty-rows"]

Verdict = dict[str, Any]


def judge(figure: Path, output: Path) -> Verdict:
    return json.loads(subprocess.run([sys.executable, "-B", SHARED / "checks/judge.py", figure, output], stdout=subprocess.PIPE).stdout)


def judged(folder: Path, figure: Path, *flags: str) -> Verdict:
    """Annotates twice, to compare the bytes, and judges the result."""
    first, second = (subprocess.run(["annotate", figure, "--quiet", *flags], stdout=subprocess.PIPE, check=True).stdout for _ in range(2))
    (folder / "out.svg").write_bytes(first)
    verdict = judge(figure, folder / "out.svg")
    verdict["faults"] += [] if first == second else ["two runs differ"]
    return verdict


def middle_of(figure: Path) -> str:
    x, y, width, height = map(float, re.search(r"""viewBox=["']([^"']*)""", figure.read_text(errors="replace"))[1].split())
    return f"{x + width / 2},{y + height / 2}"


def main() -> int:
    results: list[bool] = []

    def hold(name: str, verdict: Verdict, **targets: bool) -> None:
        problems = verdict["faults"] + [target for target, met in targets.items() if not met]
        results.append(not problems)
        print(f"{'FAIL' if problems else 'ok  '} {name}", *([problems, verdict] if problems else []), flush=True)

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for figure in sorted([*SHARED.glob("cities/*.svg"), *SHARED.glob("awkward/*.svg")]):
            hold(figure.name, judged(folder, figure))
        for labels in sorted(SHARED.glob("technical/*.labels.csv")):
            if (figure := labels.with_name(labels.name.replace(".labels.csv", ".svg"))).exists():
                hold(figure.name, judged(folder, figure))
        for labels in sorted([*SHARED.glob("illustrators/*.labels.csv"), *(SHARED / f"faults/{name}.labels.csv" for name in LAYOUT_FAULTS)]):
            figure = labels.with_name(labels.name.replace(".labels.csv", ".svg"))
            hold(figure.name, judged(folder, figure))
        for figure in sorted(SHARED.glob("figures/*.svg")):
            if (labels := figure.with_suffix(".labels.csv")).exists():
                it = judged(folder, figure)
                rows = len(labels.read_text().splitlines()) - 1
                hold(figure.name, it, labels=it["labels"] == rows)
            # In the margin, so that the canvas has to grow.
            (folder / "one.csv").write_text(f"label,x,y,place\nOne label,{middle_of(figure)},margin\n")
            hold(f"{figure.name} with one label", judged(folder, figure, "--labels", str(folder / "one.csv")))
    print(f"judge: {sum(results)} passed, {results.count(False)} failed")
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
