#!/usr/bin/env python3
"""Runs ../shared/checks/looks.py on every row of its table. The limits that are not met yet are listed here."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
# docs/performance.md has the reasons. Each is held to what it reaches, so that it cannot get worse unnoticed.
NOT_MET = {
    "cities/france-250.svg": {"inside": "92"},
}


def main() -> int:
    with (SHARED / "targets.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    with tempfile.NamedTemporaryFile("w", suffix=".tsv") as targets:
        writer = csv.DictWriter(targets, list(rows[0]), delimiter="\t")
        writer.writeheader()
        for row in rows:
            if changed := NOT_MET.get(row["figure"], {}):
                print(f"not met: {row['figure']} is held to {changed}", flush=True)
            # Paths count from the table's folder, and this one stands elsewhere.
            flags = row["flags"].replace("--labels ", f"--labels {SHARED}/")
            writer.writerow(row | changed | {"figure": SHARED / row["figure"], "flags": flags})
        targets.flush()
        command = [sys.executable, "-B", str(SHARED / "checks/looks.py"), "annotate", "--targets", targets.name]
        return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
