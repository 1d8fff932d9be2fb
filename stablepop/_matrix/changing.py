"""Projection under rates that change from step to step."""

from collections.abc import Sequence

import pandas as pd

from stablepop._matrix import projection
from stablepop._matrix.model import Model, workings
from stablepop._tables import checks
from stablepop._tables.errors import StablePopError


def timetable(models: Sequence[Model]) -> pd.Index:
    """The years that a sequence of models runs through, if the models fit together."""
    if not isinstance(models, Sequence) or not all(isinstance(one, Model) for one in models):
        raise StablePopError("Give a list of models, one for each step.")
    if not models:
        raise StablePopError("The list of models is empty.")
    first = models[0]
    for position, model in enumerate(models, start=1):
        if model.step != first.step or not workings(model).index.equals(workings(first).index):
            raise StablePopError(
                f"Model {position} in the list, of {model.year}, has another step or other age "
                "groups than the first.",
                remedy="They must all have the same.",
            )
    return checks.horizon(first.year, first.step, first.year + first.step * len(models))


def project_through(models: Sequence[Model], population: pd.Series | None = None) -> pd.DataFrame:
    """A census table from applying each model's matrix for one step, in the order given.

    Parameters
    ----------
    models : list of Model
        One for each step, with the same age groups and step. Time runs from the first model's
        launch year; the later models lend only their matrices, so one may be repeated.
    population : Series, optional
        The start; by default the first model's launch population.

    Examples
    --------
    >>> from stablepop import countries
    >>> list(project_through(countries.history("Kenya", 2000, 2015)).columns)
    [2000, 2005, 2010, 2015]
    """
    years = timetable(models)
    first = models[0] if population is None else models[0].starting_from(population)
    return projection.project((workings(model).matrix for model in models), first.population, years)
