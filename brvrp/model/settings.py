"""Everything that decides a run, besides the day."""

import difflib
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, model_validator

from brvrp.model import migrations
from brvrp.model.base import Model, Number, Whole, unknown_field
from brvrp.model.faults import Fault, InputError
from brvrp.model.parameters import OBJECTIVES, CutFactor, MaxHop, Rules, Weights
from brvrp.model.scenario import Driver

Share = Annotated[Number, Field(ge=0, le=1)]
Pressure = Annotated[Number, Field(ge=1, le=20)]

PRESETS = {
    "C1": ("horizontal", CutFactor(), MaxHop()),
    "C2": ("horizontal", None, None),
    "C3": ("vertical", CutFactor(), MaxHop()),
    "C4": ("vertical", None, None),
}
"""The study's configurations: decoding, cut factor and hop limit."""


class GaSettings(Model):
    """The genetic algorithm; the defaults are the study's. Pairs are (first generation, last)."""

    decoding: Literal["horizontal", "vertical"] = "horizontal"
    allocation: Literal["A1", "A2", "A3"] = "A1"
    populations: Annotated[Whole, Field(ge=1, le=100)] = 5
    population_size: Annotated[Whole, Field(ge=2, le=10_000)] = 100
    generations: Annotated[Whole, Field(ge=1, le=10_000_000)] = 300
    crossover_rate: tuple[Share, Share] = (0.95, 0.80)
    mutation_rate: tuple[Share, Share] = (0.05, 0.30)
    reproduction_rate: tuple[Share, Share] = (0.95, 0.90)
    crossovers: tuple[Literal["PMX", "CX", "OX"], ...] = Field(("PMX", "CX", "OX"), min_length=1)
    mutations: tuple[Literal["swap", "inversion"], ...] = Field(("swap", "inversion"), min_length=1)
    selection_pressure: tuple[Pressure, Pressure] = (2.5, 6)
    """A parent ranks like the best of this many individuals drawn at random: 1 ignores the ranks."""
    migration_interval: Annotated[Whole, Field(ge=0)] = 0
    """Generations between each population's best moving on to the next population; 0 is never."""


class MipSettings(Model):
    """The study's limits on its integer model: trips a truck, and the longest client-to-client arc."""

    max_trips: Annotated[Whole, Field(ge=1, le=50)] = 3
    max_arc_km: Annotated[Number, Field(ge=0)] | None = 10


class Settings(Model):
    """A run's solver, rules, weights and budget.

    `seconds` is the search's wall time. `iterations` (the GA's generations, the hybrid's steps, the MIP's
    nodes) is a budget that repeats exactly, on any number of `workers`. With both, the first reached
    ends the run; with neither, each solver has its own default. `workers` defaults to all cores.
    """

    format: Literal["brvrp-settings/3"] = "brvrp-settings/3"
    solver: Literal["hybrid", "ga", "mip"] = "hybrid"
    rules: Rules = Rules()
    weights: Weights = Weights()
    seconds: Annotated[Number, Field(gt=0, le=1e7)] | None = None
    iterations: Annotated[Whole, Field(ge=1, le=10**12)] | None = None
    seed: Annotated[Whole, Field(ge=0, le=2**63 - 1)] = 0
    workers: Annotated[Whole, Field(ge=1, le=1024)] | None = None
    ga: GaSettings = GaSettings()
    mip: MipSettings = MipSettings()
    fill_chosen: bool = False
    """Whether somebody gave `rules.min_fill`. If not, a day of which it would strand much is refused."""

    @model_validator(mode="before")
    @classmethod
    def _migrated(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {"fill_chosen": _gives_fill(data.get("rules"))} | migrations.settings(data)

    @property
    def preset(self) -> str | None:
        """The study's configuration that these settings match, if any."""
        own = (self.ga.decoding, self.rules.cut_factor, self.rules.max_hop)
        return next((name for name, preset in PRESETS.items() if preset == own), None)

    @property
    def objective(self) -> str | None:
        """The named objective that the weights match, if any, but for those that were not yet stored."""
        own = {name: value for name, value in self.weights if value != migrations.LATER_WEIGHTS.get(name)}
        return next((name for name, named in OBJECTIVES.items() if own.items() <= dict(named).items()), None)

    def with_options(
        self, *, preset: str | None = None, objective: str | None = None, **options: Any
    ) -> Self:
        """A checked copy with a preset and an objective applied, then the other options.

        An option is a field, a dotted path (`"weights.idle"`), or a short name: any field of the rules,
        the driver or the GA, `lim_max`, `lim_min`, `amt` or `hop_km`. A dict changes only what it names.
        """
        data = self.model_dump()
        if preset is not None:
            decoding, cut_factor, max_hop = _named(PRESETS, "preset", preset)
            options = {"decoding": decoding, "cut_factor": cut_factor, "max_hop": max_hop, **options}
        if objective is not None:
            data["weights"] = _named(OBJECTIVES, "objective", objective).model_dump()
        for name, value in options.items():
            _check_known(name)
            first, *rest = name.split(".")
            path = [*_SHORT_NAMES.get(first, first).split("."), *rest]
            _assign(data, path, value)
            data["fill_chosen"] |= path[-1] == "min_fill" or (path == ["rules"] and _gives_fill(value))
        return self.parse(data)


def _gives_fill(rules: object) -> bool:
    given = rules.model_fields_set if isinstance(rules, Rules) else rules if isinstance(rules, dict) else ()
    return "min_fill" in given


STUDY = Settings(rules=Rules(min_fill=1, driver=None), weights=OBJECTIVES["study"])
"""The study's rules and weights."""


_SHORT_NAMES = {
    **{name: f"rules.{name}" for name in Rules.model_fields},
    **{name: f"rules.cut_factor.{name}" for name in CutFactor.model_fields},
    **{name: f"rules.driver.{name}" for name in Driver.model_fields},
    **{name: f"ga.{name}" for name in GaSettings.model_fields},
    "hop_km": "rules.max_hop.km",
}


def _check_known(option: str) -> None:
    known = [*Settings.model_fields, *_SHORT_NAMES]
    if option.partition(".")[0] not in known:
        weights = {name: f"weights.{name}" for name in Weights.model_fields}
        close = difflib.get_close_matches(option, [*known, *weights, "preset", "objective"], n=1)
        meant = weights.get(close[0], close[0]) if close else None
        raise InputError([Fault(unknown_field(meant), (option,))])


def _named(table: dict[str, Any], kind: str, name: str) -> Any:
    if name not in table:
        raise InputError.of(
            "{kind} must be one of {names}, not {name!r}",
            "{kind} deve ser um de {names}, não {name!r}",
            kind=kind,
            names=", ".join(table),
            name=name,
        )
    return table[name]


def _assign(data: dict[str, Any], path: list[str], value: Any) -> None:
    for step in path[:-1]:
        if not isinstance(data.get(step), dict):
            data[step] = {}
        data = data[step]
    if isinstance(value, BaseModel):
        value = {**dict(value), **value.model_dump()}
    if isinstance(value, dict) and isinstance(data.get(path[-1]), dict):
        for name, inner in value.items():
            _assign(data, [path[-1], name], inner)
    else:
        data[path[-1]] = value
