#!/usr/bin/env python3
"""Builds the wheel and the npm tarballs for this platform, into target/packages. Needs cargo, maturin and npm."""

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
OUT = ROOT / "target" / "packages"
NAME = "svg-annotate"


def output_of(*command: str | Path, folder: Path = ROOT) -> str:
    program = shutil.which(command[0]) or sys.exit(f"{command[0]} is not on the PATH")
    ran = subprocess.run([program, *command[1:]], cwd=folder, stdout=subprocess.PIPE, text=True, check=False)
    return ran.stdout.strip() if ran.returncode == 0 else sys.exit(f"{command[0]} failed")


def build_wheel(scratch: Path) -> Path:
    output_of("maturin", "build", "--release", "--out", scratch, folder=HERE / "python")
    return Path(shutil.copy(next(scratch.glob("*.whl")), OUT))


def pack(folder: Path, manifest: dict[str, Any]) -> None:
    (folder / "package.json").write_text(json.dumps(manifest, indent=2) + "\n")
    for licence in ROOT.glob("LICENSE-*"):
        shutil.copy(licence, folder)
    output_of("npm", "pack", "--silent", "--pack-destination", OUT, folder=folder)


def pack_binary(wheel: Path, folder: Path, common: dict[str, str]) -> None:
    system, processor = output_of("node", "--print", "process.platform + ' ' + process.arch").split()
    folder.mkdir()
    with zipfile.ZipFile(wheel) as archive:
        entry = next(name for name in archive.namelist() if Path(name).name in ("annotate", "annotate.exe"))
        binary = folder / Path(entry).name
        binary.write_bytes(archive.read(entry))
    binary.chmod(0o755)
    manifest = {"name": f"{NAME}-{system}-{processor}", **common, "os": [system], "cpu": [processor]}
    if system == "linux":
        manifest["libc"] = ["musl" if "musllinux" in wheel.name else "glibc"]
    pack(folder, manifest)


def pack_wrapper(folder: Path, common: dict[str, str]) -> None:
    """It depends on each platform's package that is in the folder, so others can be collected there first."""
    shutil.copytree(HERE / "npm", folder)
    shutil.copy(ROOT / "README.md", folder)
    ending = f"-{common['version']}.tgz"
    platforms = {path.name.removesuffix(ending): common["version"] for path in sorted(OUT.glob(f"{NAME}-*{ending}"))}
    pack(folder, json.loads((folder / "package.json").read_text()) | common | {"optionalDependencies": platforms})


def main() -> None:
    crate = json.loads(output_of("cargo", "metadata", "--no-deps", "--format-version", "1"))["packages"][0]
    common = {key: crate[key] for key in ("version", "description", "license")}
    OUT.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        pack_binary(build_wheel(Path(scratch)), Path(scratch, "binary"), common)
        pack_wrapper(Path(scratch, "wrapper"), common)
    print(*sorted(OUT.iterdir()), sep="\n")


if __name__ == "__main__":
    main()
