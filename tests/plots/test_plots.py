import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from PIL import Image

from stablepop import StablePopError, datasets, hamilton_perry, label_ages, plots

ALASKA = datasets.paper_census("Alaska")


def texts(figure):
    figure.savefig(io.BytesIO())
    return [text for text in figure.findobj(matplotlib.text.Text) if text.get_text()]


def test_a_pyramid_draws_percentages_with_labelled_ages():
    figure = plots.pyramid(ALASKA, title="Alaska", alt="Two shapes.")
    (ax,) = figure.axes
    bars, outline = ax.patches[0].get_path().vertices[1::5, 0], ax.lines[0].get_xdata()[::2]
    assert bars == pytest.approx(100 * ALASKA[2000].to_numpy() / 626_932)
    assert outline == pytest.approx(100 * ALASKA[2010].to_numpy() / 710_231)
    assert {"0-4", "85+", "2000", "2010"} <= {text.get_text() for text in texts(figure)}
    data, metadata = figure._repr_mimebundle_()
    assert metadata["image/png"]["alt"] == "Two shapes."
    assert (
        np.asarray(Image.open(io.BytesIO(data["image/png"])).convert("RGBA"))[..., 3].min() == 255
    )


@pytest.mark.parametrize("data", [{}, [1, 2], {"a": [1, 2]}])
def test_what_cannot_be_drawn_is_refused(data):
    with pytest.raises(ValueError, match="pandas Series"):
        plots.lines(data, ylabel="People")


def test_men_are_on_the_left():
    census = datasets.census("Qatar", sex="each")[2020]
    women, men = (
        patch.get_path().vertices[:, 0] for patch in plots.pyramid(census).axes[0].patches
    )
    assert -men.min() > 2 * women.max() > 0


@pytest.mark.parametrize("name", [r"$\nonsense{$", "$a$"])
def test_labels_are_never_read_as_mathematics(name):
    counts, words = ALASKA[2000], {"title": name, "xlabel": name, "ylabel": name}
    named = pd.Series({name: 1.0, "b": 2.0})
    figures = [
        plots.pyramid({name: counts}, title=name),
        plots.lines({name: counts}, **words),
        plots.bars({name: counts}, **words),
        plots.scatter(named, {name: named}, names=[name], **words),
        plots.heatmap(pd.DataFrame({name: named}), label=name, **words),
    ]
    for figure in figures:
        found = [text for text in texts(figure) if text.get_text() == name]
        assert len(found) >= 2
        assert not any(text.get_parse_math() for text in found)


def test_drawing_leaves_matplotlibs_settings_alone():
    before = dict(matplotlib.rcParams.copy())
    texts(plots.lines(ALASKA, ylabel="People", log=True))
    assert dict(matplotlib.rcParams.copy()) == before


def test_a_pyramid_can_show_people():
    (ax,) = plots.pyramid(ALASKA[2010], percent=False).axes
    assert ax.patches[0].get_path().vertices[1::5, 0].tolist() == ALASKA[2010].tolist()


def test_a_note_points_where_it_is_told_and_stays_text():
    figure = plots.lines(ALASKA, ylabel="People")
    assert plots.note(figure, "$a$", (20, 40_000), (50, 20_000)) is figure
    (note,) = figure.axes[0].texts
    assert (note.xy, note.xyann, note.get_parse_math()) == ((20, 40_000), (50, 20_000), False)


@pytest.mark.parametrize(
    "draw",
    [
        lambda x: plots.lines(x, ylabel=""),
        lambda x: plots.bars(x, ylabel=""),
        lambda x: plots.scatter(x, ALASKA[2000], xlabel="", ylabel=""),
        lambda x: plots.heatmap(x, label=""),
        lambda x: plots.note(x, "", (0, 0), (1, 1)),
        plots.pyramid,
        plots.eigenvalues,
    ],
)
def test_the_wrong_kind_of_thing_is_refused_in_words(draw):
    by_sex = datasets.census(["Peru"], sex="each")[2020]
    for wrong in (
        hamilton_perry(ALASKA).project,
        [1, 2],
        np.ones(3),
        label_ages(ALASKA[2000]),
        by_sex,
    ):
        with pytest.raises(StablePopError):
            draw(wrong)
