"""An experiment's results as tables. Column names are stable codes; `views` puts them in words."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from brvrp.model import Scenario, Settings
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.parameters import RATES
from brvrp.runs.experiments.work import MEASURES, Result

STUDY_FIGURES = ("unmet", "idle", "extra_visits", "km", "idle_km", "trucks_used")
_COUNTS = ("extra_visits", "trucks_used", "nights")


class PublishedDay(NamedTuple):
    """One of the study's three days."""

    number: int
    units: int
    clients: int
    trucks: int

    def results(self) -> pd.DataFrame:
        """Its `STUDY_FIGURES`, by configuration and statistic."""
        table = pd.read_csv(Path(__file__).with_name("published.csv"), comment="#")
        return table[table.pop("day") == self.number].set_index(["variant", "statistic"]).astype(float)


PUBLISHED = (PublishedDay(1, 275, 85, 28), PublishedDay(2, 211, 74, 23), PublishedDay(3, 197, 67, 25))


def nearest_published(scenario: Scenario) -> PublishedDay:
    """The study's day that is closest in demand."""
    units = sum(order.litres for order in scenario.orders) / scenario.unit_litres
    return min(PUBLISHED, key=lambda day: abs(day.units - units))


def runs_table(design: Design, days: Days, results: Mapping[int, Result]) -> pd.DataFrame:
    """A row a run, by day, variant and seed, and indexed by the run's number.

    It holds no timing, so that a budget of iterations gives the same table on any machines. A measure
    that an earlier release did not record is left empty.
    """
    described = [_described(variant.settings) for variant in design.variants]
    spread = {f"spread_{activity}": share for activity, share in design.spread}
    place = {label: n for n, label in enumerate(design.days)}
    trials = {number: design.trial(number) for number in results}
    changed, rows = cache(lambda label, variant: design.variants[variant].day(days[label])), {}
    for number, trial in sorted(trials.items(), key=lambda item: (place[item[1].day], *item[1][1:])):
        variant, result = design.variants[trial.variant], results[number]
        day = days[trial.day] if not (variant.changes or variant.fleet) else changed(trial.day, trial.variant)
        bays = {base.bays for base in day.bases}  # left empty if the bases differ
        rows[number] = {
            "scenario": trial.day, "variant": variant.label, "seed": trial.seed,
            "trucks": int(variant.point.get("trucks", len(day.trucks))),
            "bays": variant.point.get("bays", bays.pop() if len(bays) == 1 else None),
            **described[trial.variant], **spread, **result.measures, "error": result.error,
        }  # fmt: skip
    first = ["scenario", "variant", "solver", "preset", "allocation", "seed", *MEASURES]
    columns = dict.fromkeys([*first, *described[0], "trucks", "bays", *spread, "error"])
    table = pd.DataFrame(list(rows.values()), index=list(rows), columns=list(columns))
    kinds = {name: "Int64" if name in _COUNTS else "float" for name in MEASURES}
    return table.astype(kinds | {"bays": "Int64"})


def _described(settings: Settings) -> dict[str, object]:
    """Every setting in a column of its own. A rule that is off leaves its columns empty."""
    cut, hop = settings.rules.cut_factor, settings.rules.max_hop
    columns: dict[str, object] = {
        "solver": settings.solver,
        "preset": settings.preset,
        "objective": settings.objective,
        "seconds": settings.seconds,
        "iterations": settings.iterations,
        **{name: getattr(cut, name, None) for name in ("lim_max", "lim_min", "amt")},
        "hop_km": hop.km if hop else None,
        "hop_per_unit": hop.per_unit if hop else None,
        "min_fill": settings.rules.min_fill,
        "reserve": settings.rules.reserve,
        **{f"weights.{name}": weight for name, weight in settings.weights},
    }
    for name, value in settings.ga:
        if name in (*RATES, "selection_pressure"):
            columns[f"{name}_first"], columns[f"{name}_last"] = value
        else:
            columns[name] = " ".join(value) if isinstance(value, tuple) else value
    return columns | {f"mip.{name}": value for name, value in settings.mip}


def finished(runs: pd.DataFrame, day: str | None = None) -> pd.DataFrame:
    """The runs that did not fail, of one day or of all, with every measure as a plain number."""
    own = runs if day is None else runs[runs["scenario"] == day]
    return own[own["error"].isna()].astype(dict.fromkeys(_COUNTS, "float"))


def study_table(runs: pd.DataFrame, label: str, day: Scenario) -> pd.DataFrame:
    """One day's worst, mean and best of each figure, by configuration.

    Each figure has a column of `ours`, and one `published` for the study's day that is nearest in size.
    """
    published = nearest_published(day).results()
    groups = finished(runs, label).groupby("variant")[list(STUDY_FIGURES)]
    ours = pd.concat({"worst": groups.max(), "mean": groups.mean(), "best": groups.min()}).swaplevel()
    both = pd.concat({"ours": ours.reindex(published.index), "published": published}, axis=1)
    return both.swaplevel(axis=1)[list(STUDY_FIGURES)]


def comparable_measures(design: Design) -> list[str]:
    """The measures by which variants may be compared: not the score, if their weights differ."""
    return [name for name in MEASURES if name != "score" or design.one_score]


def points_table(design: Design, runs: pd.DataFrame, label: str) -> pd.DataFrame:
    """One day's mean measures at each point of a sweep, in the order of the points.

    `run` is the number of the point's median run by score, which stands for it. `front` marks the points that
    no other beats on both service and idle volume × distance.
    """
    own = finished(runs, label)
    groups = own.groupby("variant", sort=False)
    points = {variant.label: variant.point for variant in design.variants}
    means = groups[comparable_measures(design)].mean()
    table = pd.DataFrame([points[name] for name in means.index], means.index, design.varied).join(means)
    by_score = own.sort_values("score", kind="stable").groupby("variant").groups
    table["run"] = [by_score[name][(len(by_score[name]) - 1) // 2] for name in table.index]
    table["runs"] = groups.size()
    table["front"] = pareto_front(table["service"], table["idle_km"])
    return table


def pareto_front(service: pd.Series, idle_km: pd.Series) -> pd.Series:
    """Whether each point has no rival that is as good on both counts and better on one."""
    pairs = list(zip(service.round(6), idle_km.round(6), strict=True))
    front, least = set(), float("inf")
    for pair in sorted(pairs, key=lambda pair: (-pair[0], pair[1])):
        if pair[1] < least:
            front.add(pair)
            least = pair[1]
    return pd.Series([pair in front for pair in pairs], service.index, dtype=bool)


def best_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Each day's run with the lowest score, in a batch."""
    done = finished(runs)
    return done.loc[done.groupby("scenario", sort=False)["score"].idxmin()]
