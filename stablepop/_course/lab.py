"""Starting JupyterLab for the lessons."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

FIRST_LESSON = "00_start_here.ipynb"

_JUPYTER = Path(__file__).with_name("jupyter")
"""Jupyter is told to look here first. It finds room for large uploads, and a "python3" kernel that
is the Python it runs in, whatever other kernels have that name."""

_CONFIG = json.loads((_JUPYTER / "jupyter_server_config.json").read_bytes())
UPLOAD_LIMIT = _CONFIG["ServerApp"]["tornado_settings"]["websocket_max_message_size"]


def open_lab(folder: Path, arguments: list[str]) -> int:
    """Run JupyterLab, with its own authentication as it is, until the user stops it."""
    command, given = [sys.executable, "-m", "jupyterlab"], " ".join(arguments)
    if "default_url" not in given:
        command.append(f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}")
    if "root_dir" not in given and "notebook-dir" not in given:
        command.append(f"--ServerApp.root_dir={folder}")
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [str(_JUPYTER), os.environ.get(name)]))
    if "tornado_settings" not in given:  # Those would take the place of ours.
        os.environ["STABLEPOP_UPLOAD_LIMIT"] = str(UPLOAD_LIMIT)
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(sys.executable, [*command, *arguments])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is Jupyter's to handle.
    return subprocess.call([*command, *arguments])
