"""Tests that need Chromium, site generators or Inkscape. `.ci/run` installs those and puts the binaries on PATH."""
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from projects import modules, node, python, venv

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1100, "height": 900})
    yield page
    page.close()


@pytest.fixture
def site(tmp_path):
    return Path(shutil.copytree(ROOT / "docs/example-site", tmp_path / "site"))
