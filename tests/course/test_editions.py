import json

import nbformat
import pytest

from stablepop._course import cli, editions
from stablepop.datasets import _bundle
from tests.course.classroom import cell, released, save, small_lesson, snapshot, worked
from tests.support import LESSONS


@pytest.fixture
def publish(tmp_path, monkeypatch):
    """Makes a file one of the course's master copies."""
    monkeypatch.setattr(_bundle, "folder", lambda name: tmp_path / "masters")

    def publish(name, content):
        save(tmp_path / "masters" / name, content)
        editions.current.cache_clear()

    yield publish
    editions.current.cache_clear()


@pytest.fixture
def copy(tmp_path, capsys):
    def copy(*flags):
        assert cli.main(["copy", str(tmp_path / "mine"), *flags]) == 0
        return capsys.readouterr().out

    return copy


def test_the_stored_outlines_are_those_of_the_first_release(tmp_path):
    assert len(editions.first_edition()) == 9
    for outline in editions.first_edition():
        name = f"{outline.lesson}.ipynb"
        assert editions.outline_of(save(tmp_path / name, released(name))) == outline


def test_a_copy_is_a_valid_notebook_and_is_not_older(tmp_path, copy):
    copy()
    for lesson in LESSONS:
        nbformat.validate(nbformat.read(tmp_path / "mine" / lesson.name, 4))
    assert "None is of an older edition" in copy("--update")


@pytest.mark.parametrize("flags", [[], ["--no-solutions"]])
def test_a_correction_is_announced_and_brought_with_nothing_lost(tmp_path, publish, copy, flags):
    folder = tmp_path / "mine"
    mine = folder / "small.ipynb"
    publish(mine.name, small_lesson())
    publish("glossary.md", b"Terms\nNRR: wrong\n")
    copy(*flags)
    work = {"e1": "mine = 1", "title": "# Mine", "c3": None, "recap": [cell("x", "Notes")]}
    save(mine, worked(json.loads(mine.read_bytes()), work))
    save(folder / "glossary.md", b"Terms\r\nNRR: wrong\r\nMy note")
    save(folder / "small.old-1.ipynb", b"from last time")
    save(folder / ".ipynb_checkpoints" / "small-checkpoint.ipynb", b"saved by hand")
    before = snapshot(folder)
    assert "None is of an older edition" in copy("--update")

    publish(mine.name, worked(small_lesson(), {"between": "mine = 'corrected'"}))
    publish("glossary.md", b"Terms\nNRR: right\n")
    assert "corrections:\n  glossary.md\n  small.ipynb\nAdd --update" in copy()
    assert snapshot(folder) == before

    assert "Your copy is small.old-2.ipynb" in copy("--update")
    assert (folder / "small.old-2.ipynb").read_bytes() == before[mine]
    assert set(before.values()) < set(snapshot(folder).values())
    assert not (folder / ".ipynb_checkpoints" / "small-checkpoint.ipynb").exists()
    assert b"corrected" in mine.read_bytes()
    assert (b"Model answer" in mine.read_bytes()) == (not flags)
    assert "None is of an older edition" in copy()


def test_a_released_copy_is_older_only_once_its_lesson_has_changed(tmp_path, publish, copy):
    name = "01_hamilton_perry.ipynb"
    lesson = json.loads(released(name))
    save(tmp_path / "mine" / name, worked(lesson, {"l01-041": "my_ratio = 1", "l01-043": None}))
    publish(name, lesson)
    assert "None is of an older edition" in copy()
    for edition in (worked(lesson, {"l01-040": "### Exercise 1 · Reworded"}), small_lesson()):
        publish(name, edition)
        assert f"corrections:\n  {name}" in copy()


@pytest.mark.parametrize("carried", [None, 3, {}, {"lesson": "x", "cells": "", "exercises": []}])
def test_a_damaged_outline_is_done_without(carried):
    cells, _ = editions.read(LESSONS[1])
    assert editions.recognise(cells, {"stablepop": carried}).lesson == LESSONS[1].stem
