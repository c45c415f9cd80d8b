"""The functions for scripts and notebooks, and the manual's own commands, with the packages installed afresh."""

import re
import shutil

from projects import PACKAGES, ROOT, assert_shows


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_matplotlib_rows_and_a_notebook(python):
    wheel, cases = next(PACKAGES.glob("*.whl")), ROOT / "tests/browser/in_wheel"
    python.run(f"pip install --no-compile '{wheel}[matplotlib]' pytest pandas polars seaborn nbclient ipykernel")
    python.run(f"pytest -q -p no:cacheprovider --noconftest {cases}")
    shutil.copytree(ROOT / "fixtures", python / "fixtures")
    (python / "use.py").write_text("\n".join(blocks("scripts.md", "python")))
    told = python.run("python use.py && pdftotext trees.pdf - && pdftotext out.pdf -")
    assert "Cedar" in told and "Encrypt" in told


def test_rows_in_javascript(node):
    shutil.copytree(ROOT / "fixtures", node / "fixtures")
    (node / "use.js").write_text(
        blocks("scripts.md", "js")[0]
        + """
import assert from 'node:assert/strict';

assert.deepEqual([report.labels[0].color, warnings, data.includes('PNG')], ['#000080', [], true]);
const svg = new TextEncoder().encode('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 200"/>');
const rows = [{x: 10, y: 20, label: 'Run, "now"\\nor later', priority: NaN}, {x: 'left', y: 1, label: 'B'}];
assert.equal((await annotate(svg, {labels: [rows[0]]})).report.labels[0].text, rows[0].label);
await assert.rejects(annotate(svg, {labels: rows[0]}), TypeError);
await assert.rejects(annotate(svg, {labels: rows}), error => error.message.startsWith('labels[1]: ') && error.diagnostics[0].row === 1);
"""
    )
    node.run("node use.js")


def test_the_walkthrough(page, python):
    shutil.copytree(ROOT / "fixtures", python / "fixtures")
    *before, follow = blocks("walkthrough.md", "sh")
    rows = (ROOT / "fixtures/settings-steps.csv").read_text()
    assert rows in before[1], "the walkthrough's picture is made of other rows"
    assert "warning" not in python.run("set -e\n" + "".join(before)).lower()
    assert_shows(page, python / "manual/site", schedule=b">Turn encryption on<")
    assert "--follow" in python.run("cd manual && mkdocs build --strict", succeeds=False)
    assert "warning" not in python.run("set -e\ncd manual\n" + follow).lower()
    assert "\n500,206,340,38,hide," in (python / "manual/docs/backup.labels.csv").read_text()
    assert_shows(page, python / "manual/site", schedule=b">Turn encryption on<")
