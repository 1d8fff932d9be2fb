import pandas as pd
import pytest
from pytest import approx

from stablepop import datasets, dissimilarity, hamilton_perry, label_ages, mean_age, regroup
from tests.support import by_age, warning_of


@pytest.mark.parametrize(
    ("place", "S"), [("Alaska", 0.10573), ("USA", 0.05648), ("Whitman", 0.07976), ("AUT", 0.04684)]
)
def test_initial_s(place, S):
    census = datasets.paper_census(place, as_printed=True)
    assert round(dissimilarity(census.iloc[:, 0], census.iloc[:, 1]), 5) == S


def test_dissimilarity_matches_series_by_age_and_lists_by_position():
    a = by_age([1, 3])
    assert dissimilarity(a, a.iloc[::-1]) == 0
    assert dissimilarity(a, [3, 1]) == 0.5
    assert dissimilarity([1, 0], [0, 1e308]) == 1


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (by_age([1, 2, 3]), "starts at 10"),
        ([1, 2, 3], "3 groups"),
        (by_age([0, 0]), "empty"),
        (by_age([1, -1]), "negative"),
        (by_age([1, None]), "missing"),
        (by_age([1, 2]).to_frame(), "not in a DataFrame"),
    ],
)
def test_dissimilarity_refuses(other, message):
    with pytest.raises(ValueError, match=message):
        dissimilarity(by_age([1, 2]), other)


def test_austrias_stable_mean_age_is_that_of_swanson_2024():
    model = hamilton_perry(datasets.paper_census("Austria"), fertility=datasets.paper_fertility())
    assert mean_age(model.stable_structure) == approx(45.84, abs=0.005)


def test_regroup_adds_up_and_never_splits_or_skips():
    years = by_age(range(13), width=1)
    assert regroup(years, width=5).to_dict() == {0: 10, 5: 35, 10: 33}
    areas = pd.concat({"b": years, "a": years.loc[:7]}, names=["area", "age"])
    assert regroup(areas, width=5, open_age=5).tolist() == [10, 68, 10, 18]
    with pytest.raises(ValueError, match="No group starts at age 10 for a"):
        regroup(areas, open_age=10)
    with pytest.raises(ValueError, match="No group starts at age 7"):
        regroup(by_age([1, 2, 3]), open_age=7)
    with pytest.raises(ValueError, match="ages 3 is missing"):
        regroup(years.mask(years == 3), width=5)
    with pytest.raises(ValueError, match="gap in the ages"):
        regroup(years.drop(3), width=5)


def test_labels():
    assert list(label_ages(pd.Series(0, index=[0, 1, 5])).index) == ["0", "1-4", "5+"]
    assert label_ages(datasets.census("Peru", sex="each")).index[-1] == ("male", "85+")


def test_each_area_is_labelled_with_its_own_open_group():
    tables = {"a": datasets.census("Peru", open_age=65), "b": datasets.census("Peru")}
    areas = pd.concat(tables, names=["area"])
    labelled = label_ages(areas)
    assert (labelled.loc["a"].index[-1], labelled.loc["b"].index[13]) == ("65+", "65-69")
    assert labelled.index.names == ["area", "age"]
    with pytest.raises(ValueError, match=r"ages 65\+ \(a\) is negative"):
        regroup(areas.mask(areas == areas.loc[("a", 65)], -1), width=5)


def test_row_numbers_are_not_taken_for_ages_in_silence():
    counts = datasets.census("Peru")[2020].reset_index(drop=True)
    assert "row numbers" in warning_of(lambda: mean_age(counts))
    assert mean_age(counts.rename_axis("age")) < 10
