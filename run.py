"""Run the course from a clone, with nothing but Python and pip.

    python run.py lab [FOLDER]    open the lessons in JupyterLab
    python run.py copy [FOLDER]   only copy the lessons
    python run.py test            run the tests, the lessons among them
    python run.py lint            run ruff, mypy and import-linter
    python run.py refresh         re-execute and clean the lessons
    python run.py book            build the static site in book/
    python run.py benchmark       measure speed and memory

The first run installs what is needed into .venv beside this file, and nowhere else. Further
arguments go to the task.
"""

import hashlib
import importlib.util
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))

# For each task, its extra in pyproject.toml and its commands.
TASKS = {
    "lab": ("", ["-m stablepop lab"]),
    "copy": ("", ["-m stablepop copy"]),
    "test": ("test", ["-m pytest -n 2 --dist loadfile"]),
    "lint": (
        "lint",
        ["-m ruff check", "-m ruff format --check", "-m mypy", "-m tools.check_imports"],
    ),
    "refresh": ("test", ["-m tools.refresh_notebooks"]),
    "book": ("book", ["-m tools.build_book"]),
    "benchmark": ("benchmark", ["-m tools.benchmark"]),
}


def install(extra: str) -> None:
    """Install the package and an extra, unless that was done for this folder and pyproject.toml."""
    stamp = ENVIRONMENT / f"installed-{extra or 'course'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. The first time, this takes a few minutes.", flush=True)
    # Debian's Python cannot put pip into a new environment, so the outer pip is used if it exists.
    outer_pip = importlib.util.find_spec("pip") is not None
    if not Path(PYTHON).exists():
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")
    if not outer_pip:
        subprocess.run([PYTHON, "-m", "ensurepip"], check=True, stdout=subprocess.DEVNULL)
    pip = [sys.executable, "-m", "pip", "--python", PYTHON] if outer_pip else [PYTHON, "-m", "pip"]
    target = f".[{extra}]" if extra else "."
    subprocess.run([*pip, "install", "--quiet", "--editable", target], cwd=ROOT, check=True)
    stamp.write_text(wanted)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whatever Python there is)
        sys.exit(f"The course needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    extra, commands = TASKS[sys.argv[1]]
    try:
        install(extra)
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"The installation failed. Check the network and run this again.\n{error}")
    if extra:
        os.chdir(ROOT)  # A student's FOLDER is relative to where they are; other tasks run here.
    os.environ["PATH"] = f"{Path(PYTHON).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    if len(commands) == 1 and os.name == "posix":
        os.execv(PYTHON, [PYTHON, *commands[0].split(), *sys.argv[2:]])
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the task's to handle.
    codes = [subprocess.call([PYTHON, *command.split(), *sys.argv[2:]]) for command in commands]
    return int(any(codes))


if __name__ == "__main__":
    sys.exit(main())
