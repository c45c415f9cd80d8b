import subprocess
from pathlib import Path


def on_pre_build(config: dict) -> None:
    figures = Path(config["config_file_path"]).parent.parent / "figures"
    subprocess.run(["annotate", figures, "-o", Path(config["docs_dir"]) / "img"], check=True)
