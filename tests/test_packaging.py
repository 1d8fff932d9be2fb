import json
import os
import re
import subprocess
import sys
import tomllib

import stablepop
from tests.support import LESSONS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_gets_the_same_dependencies_as_pip():
    text = (ROOT / "environment.yml").read_text(encoding="utf-8").partition("dependencies:\n")[2]
    python, pip, *rest = re.findall(r"^  - (\S+)$", text, re.MULTILINE)
    assert [name.replace("matplotlib-base", "matplotlib") for name in rest] == PROJECT[
        "dependencies"
    ]
    assert pip == "pip"
    assert int(python.removeprefix("python=3.")) >= int(PROJECT["requires-python"].split(".")[1])


def test_binder_installs_the_package_and_opens_the_copy_of_lesson_00():
    script = (ROOT / "postBuild").read_text(encoding="utf-8")
    assert os.access(ROOT / "postBuild", os.X_OK)
    assert "set -e" in script
    assert re.search(r"pip install .*--no-deps \.$", script, re.MULTILINE)
    (command,) = PROJECT["scripts"]
    folder = re.search(rf"^{command} copy (\S+)$", script, re.MULTILINE)[1]
    workspace = json.loads((ROOT / re.search(r"workspaces import (\S+)", script)[1]).read_text())
    opened = workspace["data"]["layout-restorer:data"]["main"]["current"]
    assert workspace["data"][opened]["data"]["path"] == f"{folder}/{LESSONS[0].name}"


def test_the_api_reference_has_every_public_module():
    reference = (ROOT / "docs" / "book" / "api.rst").read_text(encoding="utf-8")
    public = {path.stem for path in (ROOT / "stablepop").glob("[a-z]*") if path.stem != "py"}
    assert set(re.findall(r"automodule:: stablepop\.(\w+)", reference)) == public


def test_importing_the_package_loads_the_mathematics_alone():
    code = "import sys, stablepop; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    above = {"plots", "explorers", "exercises", "_course", "_reader", "_ledger"}
    assert {f"stablepop.{name}" for name in above} & set(loaded) == set()
    assert all(hasattr(stablepop, name) for name in stablepop.__all__)
