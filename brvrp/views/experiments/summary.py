"""An experiment in a line: its size, its budget and its progress."""

from brvrp.runs.experiments.design import Design, Variant
from brvrp.runs.experiments.estimate import duration
from brvrp.runs.experiments.ledger import Experiment
from brvrp.runs.experiments.parameters import PARAMETERS
from brvrp.text import Text, number, tr

KINDS = {
    "study": Text("Study", "Estudo"),
    "sweep": Text("Sweep", "Varredura"),
    "batch": Text("Batch", "Lote"),
}


def parameter_name(name: str) -> str:
    return str(PARAMETERS[name].label)


def parameter_value(value: float) -> str:
    return tr("{value:,.15g}", "{value:,.15g}", value=value)


def variant_name(variant: Variant) -> str:
    values = (f"{parameter_name(name)} {parameter_value(value)}" for name, value in variant.point.items())
    return " · ".join(values) or variant.label


def outline(design: Design) -> str:
    """Such as `3 days × 6 configurations × 25 seeds = 450 runs`."""
    days, variants = len(design.days), len(design.variants)
    factors = [_counted(days, Text("day", "dia"), Text("days", "dias"))]
    if design.kind == "study":
        factors.append(tr("{n} configurations", "{n} configurações", n=variants))
    elif design.kind == "sweep":
        factors.append(_counted(variants, Text("point", "ponto"), Text("points", "pontos")))
    factors.append(_counted(design.runs, Text("seed", "semente"), Text("seeds", "sementes")))
    return (
        f"{' × '.join(factors)} = {_counted(design.size, Text('run', 'execução'), Text('runs', 'execuções'))}"
    )


def _counted(count: int, one: Text, many: Text) -> str:
    return f"{number(count)} {one if count == 1 else many}"


def budget_text(design: Design) -> str:
    """The solver and what each run may spend, such as `ga, generations: 300`."""
    settings = design.variants[0].settings
    counts = {
        "ga": Text("generations", "gerações"),
        "hybrid": Text("steps", "passos"),
        "mip": Text("nodes", "nós"),
    }
    count = settings.iterations
    if settings.solver == "ga" and not settings.seconds:
        count = count or settings.ga.generations
    parts = [
        settings.solver,
        count and f"{counts[settings.solver]}: {number(count)}",
        settings.seconds and f"{parameter_value(settings.seconds)} s",
    ]
    return ", ".join(str(part) for part in parts if part)


def progress_text(experiment: Experiment) -> str:
    """Such as `120 of 450 runs, 1 failed, about 4 min left`."""
    parts = [tr("{ended:,} of {size:,} runs", "{ended:,} de {size:,} execuções", **vars(experiment))]
    if experiment.failed:
        parts.append(tr("{failed:,} failed", "{failed:,} com falha", failed=experiment.failed))
    if experiment.running and experiment.seconds_left is not None:
        parts.append(
            tr("about {time} left", "faltam cerca de {time}", time=duration(experiment.seconds_left))
        )
    elif experiment.running and experiment.scheduler:
        parts.append(tr("waiting for the cluster's workers", "à espera dos workers do cluster"))
    return ", ".join(parts)
