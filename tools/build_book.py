"""Build the lessons, the manual and the API reference as a static site: python run.py book

It needs no network, and neither does the site. Any warning fails the build.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parents[1]


def gather(source: Path) -> None:
    """Lay the pages out as they are in the repository, so that their links hold."""
    for folder in ("docs", "notebooks"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*", "book"))
    shutil.copytree(ROOT / "docs" / "book", source, dirs_exist_ok=True)
    (source / "datasets").mkdir()
    shutil.copy(ROOT / "datasets" / "README.md", source / "datasets")
    for path in source.glob("notebooks/*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            for output in cell.get("outputs", []):
                if picture := output.get("metadata", {}).get("image/png"):
                    cell.metadata["mystnb"] = {"image": {"alt": picture["alt"]}}
        nbformat.write(notebook, path)


def build(target: Path) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        gather(source)
        options = ["-q", "-W", "--keep-going", "-b", "html", "-d", str(Path(scratch, "doctrees"))]
        status = build_main([*options, str(source), str(Path(scratch, "html"))])
        if status == 0:
            shutil.copytree(Path(scratch, "html"), target, dirs_exist_ok=True)
            print(f"The book is at {target / 'index.html'}")
        return status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "book")
    sys.exit(build(parser.parse_args().folder))
