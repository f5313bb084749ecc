"""What an experiment runs: every day × every variant of the settings × the same seeds."""

import hashlib
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from brvrp.analysis.robustness import Spread
from brvrp.model import BRAZIL, STUDY, CutFactor, Day, Driver, InputError, Scenario, Settings, Truck
from brvrp.model.base import Model, Whole, invalid
from brvrp.model.digests import digest_of
from brvrp.model.stranding import require_fill_choice
from brvrp.runs.experiments.changes import Change, changed
from brvrp.runs.experiments.fleets import with_fleet
from brvrp.runs.experiments.parameters import Point, applied, grid, resized, sample
from brvrp.version import __version__

MOST_RUNS = 100_000
STUDY_SEEDS = 25
SWEEP_SEEDS = 5
SWEEP_STEPS = 100_000
"""The hybrid's budget in a sweep that names none. Unlike seconds, it repeats exactly on any machine."""

CONFIGURATIONS = ("C1/A1", "C2/A1", "C3/A1", "C4/A1", "C1/A2", "C1/A3")
DEFAULT_AXES = {"lim_max": (4, 10, 16), "lim_min": (1.5, 2, 2.5)}
"""A grid centred on the study's values."""

Days = Mapping[str, Scenario]
"""Days by a short label, such as the name of their file."""


class Variant(Model):
    """A configuration of the study, a point of a sweep, a set of limits, a case, or a fleet that is tried."""

    label: str
    settings: Settings
    point: Point = Field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    fleet: tuple[Truck, ...] | None = None
    """In place of each day's trucks, as `with_fleet` takes them."""

    def day(self, today: Scenario) -> Scenario:
        """The day that it plans, whose name tells that it is not today."""
        if not self.changes and self.fleet is None:
            return resized(today, self.point)
        day = changed(today, self.changes, self.settings.rules)
        day = day if self.fleet is None else with_fleet(day, self.fleet)
        return day.replace(name=f"{day.name[:800]} · {self.label[:190]}")


class Trial(NamedTuple):
    """One run of an experiment, as its day's label, its variant's place in the list, and its seed."""

    day: str
    variant: int
    seed: int


class Design(Model):
    """An experiment, less its days' contents. `left_out` counts the points with LimMin above LimMax."""

    format: Literal["brvrp-experiment/3"] = "brvrp-experiment/3"
    kind: Literal["study", "sweep", "batch", "screening", "confirmation", "comparison", "what-if", "fleet"]
    days: tuple[str, ...] = Field(min_length=1)
    variants: tuple[Variant, ...] = Field(min_length=1)
    runs: Annotated[Whole, Field(ge=1)]
    spread: Spread = Spread()
    sampled: bool = False
    left_out: int = 0
    fresh_runs: int = 0
    """The seeds that a screening's confirmation takes."""
    later_runs: int = 0
    """About how many a search for a fleet will make after this step."""
    target: float = 0
    """The percentage of the litres that such a fleet must deliver."""
    today: Settings | None = None
    """What it is compared with, as a case may have changed the variants' own."""

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if self.size > MOST_RUNS:
            raise invalid(
                "an experiment takes at most {most:,} runs, not {size:,}",
                "um experimento aceita no máximo {most:,} execuções, não {size:,}",
                most=MOST_RUNS,
                size=self.size,
            )
        return self

    @property
    def size(self) -> int:
        """The number of runs in all."""
        return len(self.days) * len(self.variants) * self.runs

    @property
    def varied(self) -> list[str]:
        """The names of a sweep's parameters."""
        return list(self.variants[0].point)

    @property
    def one_score(self) -> bool:
        """Whether every variant has the same weights. Otherwise their scores must not be compared."""
        return len({variant.settings.weights for variant in self.variants}) == 1

    def trial(self, number: int) -> Trial:
        """Runs are numbered from 0, seed by seed, so that an unfinished experiment is still balanced."""
        rest, variant = divmod(int(number), len(self.variants))
        repeat, day = divmod(rest, len(self.days))
        return Trial(self.days[day], variant, self.variants[variant].settings.seed + repeat)

    def numbers(self, variant: int) -> list[list[int]]:
        """The numbers of a variant's runs, with a row a day and a column a seed."""
        days, variants = len(self.days), len(self.variants)
        return [
            [(seed * days + day) * variants + variant for seed in range(self.runs)] for day in range(days)
        ]

    def settings(self, trial: Trial) -> Settings:
        """Each run takes one core: many runs at once use the cores better than one run does."""
        return self.variants[trial.variant].settings.replace(seed=trial.seed, workers=1)

    def fingerprint(self, days: Days) -> str:
        """Equal for two experiments that would run the same, which is how an unfinished one is found."""
        design = self.model_dump_json(exclude={"variants": {"__all__": {"settings": {"fill_chosen"}}}})
        parts = (__version__, design, *(digest_of(days[label]) for label in self.days))
        return hashlib.sha256("".join(parts).encode()).hexdigest()


def study(
    days: Days,
    settings: Settings | None = None,
    *,
    runs: int = STUDY_SEEDS,
    spread: Spread | None = None,
    as_given: bool = False,
) -> Design:
    """The study's six configurations of the GA. The budget and the first seed come from `settings`.

    So do the weights and the rules, but those left at their defaults become the study's, unless `as_given`.
    The study has no driver rules, but a truck that sleeps out needs a night's rest: it gets Brazil's.
    """
    base, variants = _base(settings) if as_given else as_in_the_study(_base(settings)), []
    if base.rules.driver is None and any(truck.max_nights for day in days.values() for truck in day.trucks):
        base = base.replace(rules=base.rules.replace(driver=Driver(night=BRAZIL.night)))
    for label in CONFIGURATIONS:
        preset, allocation = label.split("/")
        own = base.with_options(solver="ga", preset=preset, allocation=allocation)
        variants.append(Variant(label=label, settings=own))
    return make_design("study", days, variants, runs, spread)


def as_in_the_study(settings: Settings) -> Settings:
    """With the study's objective and its lack of driver rules, in place of the defaults."""
    rules = settings.rules.replace(driver=None) if settings.rules.driver == BRAZIL else settings.rules
    weights = STUDY.weights if settings.weights == Settings().weights else settings.weights
    return settings.replace(rules=rules, weights=weights, fill_chosen=True)


def sweep(
    days: Days,
    axes: Mapping[str, Sequence[float]] | None = None,
    settings: Settings | None = None,
    *,
    samples: int | None = None,
    runs: int = SWEEP_SEEDS,
    spread: Spread | None = None,
) -> Design:
    """Every combination of the values in `axes`, or `samples` points drawn from between their ends."""
    base, axes = _base(settings), DEFAULT_AXES if axes is None else axes
    if base.solver == "hybrid" and base.seconds is None and base.iterations is None:
        base = base.replace(iterations=SWEEP_STEPS)
    points = grid(axes) if samples is None else sample(axes, samples, base.seed)
    # If every point has its limits crossed, keeping them lets the settings say so.
    kept = [point for point in points if not _limits_crossed(base, point)] or points
    variants = [Variant(label=_label(point), settings=applied(base, point), point=point) for point in kept]
    for label, day in days.items():
        if "trucks" in axes and all(truck.max_trips == 0 for truck in day.trucks):
            raise InputError.of("has no truck to copy", "não tem caminhão para copiar", file=label)
    return make_design(
        "sweep", days, variants, runs, spread, sampled=samples is not None, left_out=len(points) - len(kept)
    )


def batch(
    days: Days, settings: Settings | None = None, *, runs: int = 1, spread: Spread | None = None
) -> Design:
    """The same settings on each of many days."""
    base = _base(settings)
    return make_design("batch", days, [Variant(label=base.solver, settings=base)], runs, spread)


def comparison(days: Days, sides: Mapping[str, Settings], *, runs: int = SWEEP_SEEDS) -> Design:
    """Each of some named settings on every day. Each counts its seeds from its own."""
    variants = [Variant(label=label, settings=_base(settings)) for label, settings in sides.items()]
    return make_design("comparison", days, variants, runs, None)


def _base(settings: Settings | None) -> Settings:
    return (settings or Settings()).replace(workers=None)


def make_design(
    kind: str, days: Days, variants: list[Variant], runs: int, spread: Spread | None, **more: object
) -> Design:
    design = Design.parse(
        {"kind": kind, "days": list(days), "variants": variants, "runs": runs, "spread": spread or {}, **more}
    )
    last = max(variant.settings.seed for variant in variants) + design.runs - 1
    variants[0].settings.replace(seed=last)  # refuses a last seed that is out of range
    for day, variant in product(days.values(), variants if kind == "comparison" else variants[:1]):
        require_fill_choice(day, variant.settings)
        Day(day, variant.settings.rules).require_nights()
    return design


def _limits_crossed(settings: Settings, point: Point) -> bool:
    cut = settings.rules.cut_factor or CutFactor()
    return point.get("lim_min", cut.lim_min) > point.get("lim_max", cut.lim_max)


def _label(point: Point) -> str:
    return " ".join(f"{name}={value:.15g}" for name, value in point.items())
