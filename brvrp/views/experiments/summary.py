"""An experiment in a line: its size, its budget and its progress."""

from datetime import datetime
from textwrap import shorten

from brvrp.runs.experiments.cases import TODAY
from brvrp.runs.experiments.design import Design, Variant
from brvrp.runs.experiments.estimate import duration
from brvrp.runs.experiments.parameters import PARAMETERS
from brvrp.runs.experiments.screening import CUT_FACTOR_ONLY, HOP_LIMIT_ONLY, NO_LIMITS, STUDY, YOURS
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.status import Status
from brvrp.text import Text, number, tr
from brvrp.views.experiments.cases import case_name
from brvrp.views.names import run_name

KINDS = {
    "study": Text("Study", "Estudo"),
    "sweep": Text("Sweep", "Varredura"),
    "batch": Text("Batch", "Lote"),
    "screening": Text("Limits tried", "Limites testados"),
    "confirmation": Text("Limits confirmed", "Limites confirmados"),
    "comparison": Text("Two settings", "Duas configurações"),
    "what-if": Text("What if", "E se"),
    "fleet": Text("Smallest fleet", "Menor frota"),
}
ROLES = {
    STUDY: Text("The study's values", "Valores do estudo"),
    NO_LIMITS: Text("No limits", "Sem limites"),
    YOURS: Text("The values you had", "Valores que você tinha"),
    CUT_FACTOR_ONLY: Text("The study's cut factor alone", "Só o fator de corte do estudo"),
    HOP_LIMIT_ONLY: Text("The hop limit alone", "Só o limite de salto"),
}
"""The sets of limits of a recommendation that have a name."""
_STAGES = {
    "screening": Text("step 1 of 2 (trying values), ", "etapa 1 de 2 (testando valores), "),
    "confirmation": Text("step 2 of 2 (fresh seeds), ", "etapa 2 de 2 (novas sementes), "),
}
STANDINGS = {
    Status.queued: Text("Queued until the cores are free", "Na fila até os núcleos ficarem livres"),
    Status.running: Text("Running", "Em andamento"),
    Status.done: Text("Done", "Concluído"),
    Status.stopped: Text("Stopped", "Parado"),
    Status.interrupted: Text("Interrupted", "Interrompido"),
    Status.failed: Text("Failed", "Falhou"),
}


def days_text(experiment: Experiment) -> str:
    """It is users' text."""
    return ", ".join(map(run_name, experiment.labels[:3])) + ("…" if len(experiment.labels) > 3 else "")


def title(experiment: Experiment) -> str:
    when = datetime.fromtimestamp(experiment.created).strftime(tr("%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M"))
    size = tr("runs: {size:,}", "execuções: {size:,}", size=experiment.size)
    parts = [days_text(experiment), size]
    if experiment.kind == "what-if":
        parts = [
            shorten(" | ".join(map(case_name, experiment.design.variants[1:])), 70, placeholder="…"),
            parts[0],
        ]
    elif experiment.kind == "fleet":
        parts = [f"{parameter_value(experiment.design.target)}%", parts[0]]
    return " · ".join([f"#{experiment.id} {KINDS[experiment.kind]}", *parts, when])


def parameter_name(name: str) -> str:
    return str(PARAMETERS[name].label)


def parameter_value(value: float) -> str:
    return tr("{value:,.15g}", "{value:,.15g}", value=value)


def variant_name(variant: Variant) -> str:
    if variant.label in ROLES:
        return str(ROLES[variant.label])
    if variant.changes or variant.fleet or variant.label == TODAY:
        return case_name(variant)
    values = (f"{parameter_name(name)} {parameter_value(value)}" for name, value in variant.point.items())
    return " · ".join(values) or variant.label


def outline(design: Design) -> str:
    """Such as `3 days × 6 configurations × 25 seeds = 450 runs`."""
    days, variants = len(design.days), len(design.variants)
    factors = [_counted(days, Text("day", "dia"), Text("days", "dias"))]
    if design.kind == "study":
        factors.append(tr("{n} configurations", "{n} configurações", n=variants))
    elif design.kind == "what-if":
        cases = _counted(variants - 1, Text("case", "caso"), Text("cases", "casos"))
        factors.append(tr("(today + {cases})", "(hoje + {cases})", cases=cases))
    elif design.kind == "fleet":
        factors.append(_counted(variants, Text("fleet", "frota"), Text("fleets", "frotas")))
    elif design.kind != "batch":
        factors.append(_counted(variants, Text("point", "ponto"), Text("points", "pontos")))
    factors.append(_counted(design.runs, Text("seed", "semente"), Text("seeds", "sementes")))
    runs = _counted(design.size, Text("run", "execução"), Text("runs", "execuções"))
    later = tr(", then about {n:,} more", ", e depois cerca de mais {n:,}", n=design.later_runs)
    return f"{' × '.join(factors)} = {runs}{later * bool(design.later_runs)}"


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
        {"hybrid": tr("hybrid", "híbrido"), "ga": tr("ga", "genético")}.get(settings.solver, "mip"),
        count and f"{counts[settings.solver]}: {number(count)}",
        settings.seconds and f"{parameter_value(settings.seconds)} s",
    ]
    return ", ".join(str(part) for part in parts if part)


def runs_done(experiment: Experiment) -> tuple[int, int]:
    """How many runs have ended, of how many. A search for a fleet counts all its steps, and those to come."""
    if experiment.kind != "fleet":
        return experiment.ended, experiment.size
    steps = experiment.stages() or [experiment]
    return sum(step.ended for step in steps), sum(step.size for step in steps) + steps[-1].design.later_runs


def progress_text(experiment: Experiment) -> str:
    """Such as `120 of 450 runs, 1 failed, about 4 min left`. A recommendation names its stage."""
    (ended, size), about = runs_done(experiment), tr("about ", "cerca de ") * (experiment.kind == "fleet")
    parts = [
        tr(
            "{n:,} of {about}{size:,} runs",
            "{n:,} de {about}{size:,} execuções",
            n=ended,
            about=about,
            size=size,
        )
    ]
    if experiment.failed:
        parts.append(tr("{failed:,} failed", "{failed:,} com falha", failed=experiment.failed))
    if (seconds := experiment.seconds_left) is not None:
        parts.append(tr("about {time} left", "faltam cerca de {time}", time=duration(seconds)))
    elif experiment.status is Status.running and experiment.scheduler:
        parts.append(tr("waiting for the cluster's workers", "à espera dos workers do cluster"))
    return f"{_STAGES.get(experiment.kind, '')}{', '.join(parts)}"


def left_out_note(design: Design) -> str:
    return tr(
        "Points left out because LimMin would be above LimMax: {n:,}.",
        "Pontos deixados de fora porque LimMin ficaria maior que LimMax: {n:,}.",
        n=design.left_out,
    )
