"""What the commands that do many runs share: their days, their progress, and what they print and write."""

from collections import Counter
from collections.abc import Callable, Iterable
from operator import truediv
from pathlib import Path
from typing import Any

import typer
from rich import box
from rich.table import Table

from brvrp.analysis.robustness import Spread
from brvrp.cli.days import load_day
from brvrp.cli.options import Setup
from brvrp.cli.shell import err, interruptible, out, progress_bar, refuse_overwriting
from brvrp.io.atomic import check_writable, write_atomically
from brvrp.io.json_files import plan_json
from brvrp.model import Fault, InputError, Scenario
from brvrp.runs.experiments import run
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.estimate import duration, estimate
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.experiments.tables import best_runs
from brvrp.text import tr
from brvrp.views.experiments.report import Section, failures, runs_csv, sections, workbook
from brvrp.views.experiments.summary import budget_text, left_out_note, outline, progress_text, runs_done
from brvrp.views.experiments.what_if import WhatIfView

MOST_ROWS = 30
STOPPED = 130
"""The exit code that shells give to Ctrl-C."""


def conduct(
    make: Callable[..., Design],
    sources: list[str],
    setup: Setup,
    file: str | None,
    folder: Path | None = None,
) -> None:
    """Design, estimate, run, write and summarise. Each day's best plan goes into `folder`."""
    given: dict[str, Any] = {} if setup.runs is None else {"runs": setup.runs}
    if setup.spread is not None:
        given["spread"] = Spread.parse(dict.fromkeys(Spread.model_fields, setup.spread))
    days = load_days(sources)
    design = make(days, **given)
    plans = {label: folder / f"{label}.plan.json" for label in days} if folder else {}
    try_paths([setup.target, *plans.values()], [*sources, file])
    experiment = follow(lambda slots: announce(design, days, setup, slots), days, setup)
    _write(experiment, setup.target, plans)
    conclude(sections(experiment, experiment.table()), [experiment], experiment.size)


def answer(design: Design, days: Days, setup: Setup, inputs: list[str | None]) -> None:
    """Run a what-if, print its answer, and write it as a page, a workbook or RUNS.csv."""
    try_paths([setup.target], inputs)
    view = WhatIfView.of(follow(lambda slots: announce(design, days, setup, slots), days, setup))
    done, size = runs_done(view.stages[-1])
    size = done if view.ended else size
    if setup.target and done:
        makers = {".xlsx": view.workbook, ".html": lambda: view.report().encode("utf-8-sig")}
        make = makers.get(setup.target.suffix.lower(), lambda: runs_csv(view.runs()))
        _replace({setup.target: make()}, view.ended)
    out.print(view.headline, style="bold")
    for line in view.lines[1:]:
        out.print(line)
    conclude(view.sections, view.stages, size)


def follow(design: Callable[[int], Design], days: Days, setup: Setup) -> Experiment:
    """Run it with a bar, until it ends or Ctrl-C."""
    with interruptible() as stop, progress_bar(logged=True) as move:
        return run(
            design, days, scheduler=setup.scheduler, workers=setup.at_once, fresh=setup.fresh, stop=stop,
            progress=lambda now: move(truediv(*runs_done(now)), progress_text(now)),
        )  # fmt: skip


def load_days(sources: list[str]) -> dict[str, Scenario]:
    """Each day under the name of its file. The faults of all the files come at once."""
    days: list[Scenario] = []
    faults: list[Fault] = []
    sources = list(dict.fromkeys(sources))
    for source in sources:
        try:
            days.append(load_day(source))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return dict(zip(_labels([Path(source).absolute() for source in sources]), days, strict=True))


def _labels(paths: list[Path]) -> list[str]:
    """Files of the same name are told apart by their folders, or else by a number."""
    uses = Counter(path.stem.casefold() for path in paths)
    labels: dict[str, str] = {}
    for path in paths:
        name = path.stem if uses[path.stem.casefold()] == 1 else f"{path.parent.name}-{path.stem}"
        label, copies = name, 1
        while label.casefold() in labels:
            copies += 1
            label = f"{name}-{copies}"
        labels[label.casefold()] = label
    return list(labels.values())


def try_paths(targets: list[Path | None], inputs: list[str | None]) -> None:
    """Find a path that may not or cannot be written before the work, and not after it."""
    refuse_overwriting(targets, inputs)
    for path in filter(None, targets):
        check_writable(path)


def announce(design: Design, days: Days, setup: Setup, slots: int) -> Design:
    """Say what there is to do, and how long it should take. A dry run ends here."""
    stored = Experiments()
    known = None if setup.fresh else stored.find(design, days, setup.scheduler)
    steps = known.stages() if known else []
    good = [{number for number, result in step.results().items() if not result.error} for step in steps]
    done, step = sum(map(len, good)), steps[-1].design if steps else design
    err.print(f"{outline(design)} ({budget_text(design)})")
    if design.left_out:
        err.print(left_out_note(design))
    if done:
        en = "Already done, and not repeated: {n:,}. Add --fresh to do them again."
        err.print(tr(en, "Já concluídas, e não repetidas: {n:,}. Use --fresh para refazê-las.", n=done))
    if slots and (left := set(range(step.size)).difference(*good[-1:])):
        time = duration(estimate(stored.store, step, days, slots, left))
        err.print(tr("About {t}, {n:,} at a time.", "Cerca de {t}, {n:,} por vez.", t=time, n=slots))
    if not stored.all():
        en = "If the solver has never run here, it is compiled first."
        err.print(tr(en, "Se o solver nunca rodou aqui, ele é compilado antes."))
    if setup.dry_run:
        raise typer.Exit
    return design


def _write(experiment: Experiment, target: Path | None, plans: dict[str, Path]) -> None:
    """The table of runs, and each day's best plan."""
    runs, files = experiment.table(), {}
    if target and experiment.ended:
        files[target] = workbook(experiment, runs) if target.suffix.lower() == ".xlsx" else runs_csv(runs)
    for number, label in best_runs(runs)["scenario"].items() if plans else ():
        files[plans[label]] = plan_json(experiment.plan(number))
    _replace(files, experiment.complete)


def _replace(files: dict[Path, bytes], complete: bool) -> None:
    """Only an experiment with every run done replaces a file."""
    for path, content in files.items():
        if complete or not path.exists():
            write_atomically(path, content)
        else:
            err.print(
                tr(
                    "{path} is left as it was, until every run is done.",
                    "{path} fica como estava, até que todas as execuções sejam concluídas.",
                    path=path,
                )
            )


def conclude(sections: Iterable[Section], stages: list[Experiment], size: int) -> None:
    """Print the results. Exits 130 if runs are missing, as after Ctrl-C, and else 1 if any failed."""
    for section in sections:
        _print(section)
    failed = [line for stage in stages if stage.failed for line in failures(stage.table())]
    for line in failed[:MOST_ROWS]:
        err.print(line)
    if (done := sum(stage.ended for stage in stages) - len(failed)) < size:
        words = (
            "{done:,} of {size:,} runs are done. The same command, without --fresh, does the rest.",
            "{done:,} de {size:,} execuções concluídas. O mesmo comando, sem --fresh, faz as demais.",
        )
        err.print(tr(*words, done=done, size=size))
        raise typer.Exit(1 if failed and all(stage.ended == stage.size for stage in stages) else STOPPED)


def _print(section: Section) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, name in enumerate(section.table):
        words = " ".join([name, *section.table[name].head(MOST_ROWS)]).split()
        table.add_column(
            name.replace(" (", "\n("),
            justify="right" if place else "left",
            min_width=max(map(len, words), default=0),  # a narrow window must not cut a number in two
        )
    for row in section.table.head(MOST_ROWS).to_numpy():
        table.add_row(*row)
    if not out.is_terminal:
        out.width = max(out.width, 160)
    out.print()
    out.print(section.title, style="bold")
    out.print(table, crop=False)
    if more := max(len(section.table) - MOST_ROWS, 0):
        out.print(tr("… and {n:,} more; --out writes all", "… e mais {n:,}; --out grava tudo", n=more))
    if section.note:
        out.print(section.note, style="dim")
