"""Every folded solution is run against its check, and wrong answers are seen to fail."""

import inspect
import re

import nbformat
import numpy as np
import pandas as pd
import pytest

from stablepop.exercises import check
from stablepop.exercises._checking import EXERCISES
from tests.support import LESSONS


def exercises_of(lesson, country=None):
    """Run the imports and the exercise section as a student would, and yield each check's call."""
    cells = nbformat.read(lesson, 4).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    start = next(at for at, cell in enumerate(cells) if "## Exercises" in cell.source)
    space, call = {}, None
    for cell in [code[0], *cells[start:]]:
        tags = cell.metadata.get("tags", [])
        if "check" in tags:
            call = cell.source
            assert "Not answered yet" in repr(eval(call, space))
        elif cell.cell_type == "code":
            source = cell.source
            exec(re.sub('country = ".*"', f"{country = }", source) if country else source, space)
        elif "solution" in tags and call:
            exec(re.search("```python\n(.*?)```", cell.source, re.DOTALL)[1], space)
            yield call, space
            call = None
    assert call is None, "a check has no solution"


@pytest.mark.parametrize("country", [None, "Chad", "South Korea"])
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_solutions_pass_and_near_misses_fail(lesson, country):
    count = 0
    for call, space in exercises_of(lesson, country):
        assert eval(call, space).correct, call
        name = re.search(r'",\s*(\w+)', call)[1]
        for factor in (1.05, -1, 100):
            assert not eval(call, space | {name: space[name] * factor}).correct, (call, factor)
        count += 1
    assert count >= (1 if lesson.name.startswith("00") else 3)


@pytest.mark.parametrize("name", EXERCISES)
def test_each_likely_slip_is_named_and_the_answer_is_not_given_away(name):
    assert any(
        f'"{name}"' in cell.source for path in LESSONS for cell in nbformat.read(path, 4).cells
    )
    asks = inspect.signature(EXERCISES[name]).parameters
    given = {"country": "Spain"} if "country" in asks else {}
    key = EXERCISES[name](**given)
    assert key.slips
    for advice, value in key.slips.items():
        feedback = check(name, value, **given)
        assert not feedback.correct
        assert advice in feedback.message
    for text in (key.hint, *key.slips):
        figures = [float(figure) for figure in re.findall(r"\d+\.\d+", text)]
        assert not any(np.isclose(figure, key.right, rtol=0.01).any() for figure in figures)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("1.2", "of type str"),
        (True, "of type bool"),
        (pd.Series([1.0]), "of type Series"),
        (np.nan, "NaN"),
        (np.inf, "How old"),
        (None, "Not answered"),
    ],
)
def test_an_odd_answer_gets_calm_feedback(answer, words):
    feedback = check("cohort_ratio", answer, country="Peru")
    assert not feedback
    assert words in feedback.message
    assert not check("own_convex_function", answer, country="Peru")


def test_a_rounded_answer_is_told_so():
    assert "rounded" in check("share_under_15", 0.26, country="Peru").message
    assert "rounded" not in check("share_under_15", 0.36, country="Peru").message


def test_a_mistyped_check_says_how_to_call_it():
    with pytest.raises(ValueError, match="country="):
        check("cohort_ratio", 1.0)
    with pytest.raises(ValueError, match="Did you mean 'cohort_ratio'"):
        check("cohort_ration", 1.0, country="Peru")
