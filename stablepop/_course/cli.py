"""The `stablepop` command."""

import argparse
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from stablepop._course.handout import FIRST_LESSON, copy_lessons
from stablepop._tables.errors import StablePopError

DEFAULT_FOLDER = Path("~", "stablepop-lessons")

_SWITCHES = {"--no-solutions", "--no-browser", "--allow-root", "--debug", "-y", "-h", "--help"}
"""Options that take no value, so that a word after them is the folder."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "stablepop", description="A course in stable population theory."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in {
        "lab": "copy the lessons to a folder and open JupyterLab there",
        "copy": "copy the lessons to a folder, and no more",
    }.items():
        command = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}. No file is ever overwritten.",
            epilog="Other arguments go to Jupyter, such as --port 9000." if name == "lab" else None,
            allow_abbrev=False,
        )
        command.add_argument(
            "folder", nargs="?", type=Path, default=DEFAULT_FOLDER, help="default: %(default)s"
        )
        command.add_argument(
            "--no-solutions", action="store_true", help="leave out solutions and model answers"
        )
    return parser


def _split(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Our arguments and Jupyter's. In `--port 9000` the 9000 is Jupyter's, not a folder."""
    ours: list[str] = []
    theirs: list[str] = []
    wants_value = False
    for word in words:
        is_option = word.startswith("-")
        own = (
            word in ("-h", "--help") or word.startswith("--no-sol")
            if is_option
            else not wants_value
        )
        (ours if own else theirs).append(word)
        wants_value = is_option and "=" not in word and word not in _SWITCHES
    return ours, theirs


def _open_lab(folder: Path, arguments: list[str]) -> int:
    """Run JupyterLab, with its own authentication as it is, until the user stops it."""
    command = [sys.executable, "-m", "jupyterlab"]
    if not any("default_url" in argument for argument in arguments):
        command.append(f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}")
    if not any("root_dir" in argument or "notebook-dir" in argument for argument in arguments):
        command.append(f"--ServerApp.root_dir={folder}")
    # The lessons need this environment's kernel, not another that is also called "python3".
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(sys.executable, [*command, *arguments])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is Jupyter's to handle.
    return subprocess.call([*command, *arguments])


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    ours, theirs = _split(sys.argv[1:] if argv is None else argv)
    options = parser.parse_args(ours)
    if theirs and options.command == "copy":
        parser.error(f"unrecognized arguments: {' '.join(theirs)}")
    folder = options.folder.expanduser().resolve()
    try:
        copied, kept = copy_lessons(folder, solutions=not options.no_solutions)
    except (StablePopError, OSError) as error:
        print(f"stablepop: cannot copy the lessons: {error}", file=sys.stderr)
        return 1
    print(f"The lessons are in {folder}: {len(copied)} files copied, {len(kept)} already there.")
    if kept and options.no_solutions:
        print("Files that were already there are unchanged, and may still hold solutions.")
    elif kept:
        print("For a fresh copy of a lesson, rename or delete yours and run this again.")
    return _open_lab(folder, theirs) if options.command == "lab" else 0
