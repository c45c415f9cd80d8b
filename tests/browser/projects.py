"""Projects that have the wheel and the npm tarballs of target/packages, installed afresh where there is no Rust."""

import base64
import contextlib
import functools
import http.server
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
import tomllib
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ROOT / "target/packages"
VERSION = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]


class Project:
    """A copy of the example site, on a PATH that has the fresh installation and neither cargo nor another annotate."""

    def __init__(self, folder, installation):
        self.folder = folder
        paths = [it for it in os.environ["PATH"].split(os.pathsep) if not shutil.which("cargo", path=it)]
        paths = [it for it in paths if not shutil.which("annotate", path=it)]
        self.env = os.environ | {"PATH": os.pathsep.join([str(installation), *paths]), "NO_COLOR": "1"}
        self.env["XDG_CACHE_HOME"] = str(folder.parent / "cache")

    def __truediv__(self, name):
        return self.folder / name

    def run(self, command, succeeds=True):
        ran = subprocess.run(
            command, shell=True, cwd=self.folder, env=self.env, capture_output=True, text=True, check=False
        )
        assert (ran.returncode == 0) == succeeds, ran.stdout + ran.stderr
        return ran.stdout + ran.stderr

    @contextlib.contextmanager
    def serving(self, command):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        with (self / "log").open("w") as log:
            streams = {"stdin": subprocess.PIPE, "stdout": log, "stderr": log}
            words = command.format(port=port).split()
            process = subprocess.Popen(words, cwd=self.folder, env=self.env, start_new_session=True, **streams)
            try:
                until(lambda: is_open(port))
                yield f"http://127.0.0.1:{port}/"
            finally:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()

    def contents(self, name):
        files = [path for path in (self / name).rglob("*") if path.is_file()]
        return {path: path.read_bytes() for path in files}

    def add_screenshot(self, folder):
        Image.new("RGB", (300, 200), "silver").save(self / folder / "shot.png")
        Image.new("RGB", (30, 20), "silver").save(self / folder / "photo.png")
        (self / folder / "shot.labels.csv").write_text("x,y,label\n40,40,Toolbar\n")


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def until(holds):
    """The limit is there to end a failing test, and measures nothing."""
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@contextlib.contextmanager
def hosted(folder):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def shown(page, alt):
    """The bytes of an image that Chromium has decoded. Empty while the page reloads."""
    read = """async image => {
        await image.decode();
        return btoa(Array.from(await (await fetch(image.currentSrc)).bytes(), it => String.fromCharCode(it)).join(''));
    }"""
    with contextlib.suppress(Exception):
        expect(page.get_by_alt_text(alt)).to_be_visible(timeout=30_000)
        return base64.b64decode(page.get_by_alt_text(alt).evaluate(read))
    return b""


def assert_shows(page, folder, **signs):
    with hosted(folder) as address:
        page.goto(address)
        for alt, sign in signs.items():
            assert sign in shown(page, alt), alt


@pytest.fixture(scope="session")
def venv(tmp_path_factory):
    folder = tmp_path_factory.mktemp("python")
    project = Project(folder, folder / "bin")
    project.run(f"! command -v cargo && ! command -v annotate && {sys.executable} -m venv .")
    project.run(f"pip install --no-compile {PACKAGES}/svg_annotate-{VERSION}-*.whl 'mkdocs<2' sphinx")
    project.run("pip install --no-compile mkdocs-material mkdocs-static-i18n furo pydata-sphinx-theme pillow")
    return folder


@pytest.fixture(scope="session")
def modules(tmp_path_factory):
    folder = tmp_path_factory.mktemp("node")
    (folder / "package.json").write_text("{}")
    Project(folder, folder).run(
        f"npm install --ignore-scripts --no-audit {PACKAGES}/svg-annotate-*{VERSION}.tgz vitepress newest-vite@npm:vite"
    )
    return folder / "node_modules"


@pytest.fixture
def python(site, venv):
    return Project(site, venv / "bin")


@pytest.fixture
def node(site, modules):
    shutil.copytree(modules, site / "node_modules", symlinks=True, copy_function=os.link)
    return Project(site, site / "node_modules/.bin")
