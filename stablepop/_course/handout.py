"""Copying the lessons to a working folder, with or without their solutions."""

import json
import tomllib
from pathlib import Path

from stablepop._tables.errors import StablePopError
from stablepop.datasets import _bundle

FIRST_LESSON = "00_start_here.ipynb"


def without_solutions(notebook: bytes) -> bytes:
    """The notebook less the cells tagged "solution", which hold the model answers too."""
    content = json.loads(notebook)
    cells = content["cells"]
    content["cells"] = [
        cell for cell in cells if "solution" not in cell["metadata"].get("tags", [])
    ]
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()


def _holds_originals(folder: Path) -> bool:
    """Whether this is the folder of master copies, of this installation or of any checkout."""
    if folder == _bundle.folder("notebooks").resolve():
        return True
    try:
        project = tomllib.loads((folder.parent / "pyproject.toml").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return False
    return folder.name == "notebooks" and project.get("project", {}).get("name") == "stablepop"


def copy_lessons(folder: Path, *, solutions: bool = True) -> tuple[list[str], list[str]]:
    """Copy what the folder lacks. Returns the names copied, and the names left as they were."""
    folder = folder.resolve()
    if any(map(_holds_originals, [folder, *folder.parents])):
        raise StablePopError(
            f"{folder} holds the course's master copies.", remedy="Choose another folder."
        )
    if folder.exists() and not folder.is_dir():
        raise StablePopError(f"{folder} is a file.", remedy="Name a folder, new or existing.")
    folder.mkdir(parents=True, exist_ok=True)
    copied, kept = [], []
    for source in sorted(_bundle.folder("notebooks").glob("[!.]*.*")):
        content, target = source.read_bytes(), folder / source.name
        if source.suffix == ".ipynb" and not solutions:
            content = without_solutions(content)
        try:
            with target.open("xb") as file:  # "x" fails sooner than overwrite.
                file.write(content)
        except (FileExistsError, IsADirectoryError):
            kept.append(source.name)
        except OSError:
            target.unlink(missing_ok=True)  # Half a lesson would be kept as the student's own.
            raise
        else:
            copied.append(source.name)
    return copied, kept
