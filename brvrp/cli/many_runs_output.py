"""What the terminal and the files get from an experiment: before, during and after it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich import progress as bars
from rich.table import Table

from brvrp.cli.shell import err, out, refuse_overwriting
from brvrp.io.atomic import check_writable, write_atomically
from brvrp.io.json_files import plan_json
from brvrp.text import tr

if TYPE_CHECKING:
    from brvrp.runs.experiments.design import Days, Design
    from brvrp.runs.experiments.recommending import Recommendation
    from brvrp.runs.experiments.stored import Experiment, Experiments
    from brvrp.views.experiments.report import Section

MOST_ROWS = 30
LOG_SECONDS = 10
"""How often progress is written when standard error is a file, where a bar cannot move."""


def _say(message: str) -> None:
    err.print(message, soft_wrap=True)


def announce(
    stored: "Experiments", design: "Design", days: "Days", known: "Experiment | None", slots: int
) -> None:
    """Say what there is to do, and how long it should take."""
    from brvrp.runs.experiments.estimate import duration, estimate
    from brvrp.views.experiments.summary import budget_text, outline
    from brvrp.views.experiments.sweep import left_out_note

    _say(f"{outline(design)} ({budget_text(design)})")
    if design.left_out:
        _say(left_out_note(design))
    done = {number for number, result in known.results().items() if not result.error} if known else set()
    if done:
        _say(
            tr(
                "Already done, and not repeated: {n:,}. Add --fresh to do them again.",
                "Já concluídas, e não repetidas: {n:,}. Use --fresh para refazê-las.",
                n=len(done),
            )
        )
    if slots and len(done) < design.size:
        seconds = estimate(stored.store, design, days, slots, set(range(design.size)) - done)
        _say(
            tr(
                "About {time}, {n:,} at a time.",
                "Cerca de {time}, {n:,} por vez.",
                time=duration(seconds),
                n=slots,
            )
        )
    if not stored.all():
        _say(
            tr(
                "If the solver has never run here, it is compiled first.",
                "Se o solver nunca rodou aqui, ele é compilado antes.",
            )
        )


def try_paths(targets: list[Path | None], inputs: list[str | None]) -> None:
    """Find a path that may not or cannot be written before the work, and not after it."""
    refuse_overwriting(targets, inputs)
    for path in filter(None, targets):
        check_writable(path)


@contextmanager
def _bar() -> Iterator[Callable[[float, str], None]]:
    """A bar on standard error, and the callback that gives it a fraction and a text."""
    columns = (bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeElapsedColumn(), "{task.description}")
    next_log = time.monotonic() + LOG_SECONDS
    with bars.Progress(*columns, console=err, transient=True, disable=not err.is_terminal) as bar:
        line = bar.add_task("", total=1)

        def move(fraction: float, text: str) -> None:
            nonlocal next_log
            bar.update(line, completed=fraction, description=text)
            if not err.is_terminal and time.monotonic() >= next_log:
                next_log = time.monotonic() + LOG_SECONDS
                _say(text)

        yield move


@contextmanager
def following() -> Iterator[Callable[["Experiment"], None]]:
    from brvrp.views.experiments.summary import progress_text

    with _bar() as move:
        yield lambda experiment: move(experiment.ended / experiment.size, progress_text(experiment))


@contextmanager
def following_recommendation() -> Iterator[Callable[["Recommendation"], None]]:
    from brvrp.views.experiments.recommendation import progress_text

    with _bar() as move:
        yield lambda found: move(found.ended / found.size, progress_text(found))


def write_results(experiment: "Experiment", target: Path | None, plans: dict[str, Path]) -> None:
    """The table of runs, and each day's best plan. Only an experiment with every run done replaces a file."""
    from brvrp.runs.experiments.tables import best_runs
    from brvrp.views.experiments.report import runs_csv, workbook

    runs, files = experiment.table(), {}
    if target and experiment.ended:
        files[target] = workbook(experiment, runs) if target.suffix.lower() == ".xlsx" else runs_csv(runs)
    for number, label in best_runs(runs)["scenario"].items() if plans else ():
        files[plans[label]] = plan_json(experiment.plan(number))
    for path, content in files.items():
        if experiment.complete or not path.exists():
            write_atomically(path, content)
        else:
            _say(
                tr(
                    "{path} is left as it was, until every run is done.",
                    "{path} fica como estava, até que todas as execuções sejam concluídas.",
                    path=path,
                )
            )


def print_results(experiment: "Experiment") -> None:
    from brvrp.views.experiments.report import failures, sections

    runs = experiment.table()
    for section in sections(experiment, runs):
        _print(section)
    for line in failures(runs)[:MOST_ROWS]:
        _say(line)
    if not experiment.complete:
        _say_unfinished(experiment.ended - experiment.failed, experiment.size)


def print_recommendation(found: "Recommendation") -> None:
    from brvrp.views.experiments import recommendation as words
    from brvrp.views.experiments.report import Section, failures

    if not found.points.empty:
        _print(Section(tr("Means for a day", "Médias por dia"), words.tried_text(found)))
    if advice := found.advice:
        verdict = f"{words.headline(found, advice)}\n{words.reason(found, advice)}"
        _print(Section(verdict, words.differences_text(advice), words.method_note(found)))
    failed = [line for stage in found.stages for line in failures(stage.table())]
    for line in failed[:MOST_ROWS]:
        _say(line)
    if failed or not advice:
        _say_unfinished(found.ended - len(failed), found.size)


def _say_unfinished(done: int, size: int) -> None:
    _say(
        tr(
            "{done:,} of {size:,} runs are done. The same command, without --fresh, does the rest.",
            "{done:,} de {size:,} execuções concluídas. O mesmo comando, sem --fresh, faz as demais.",
            done=done,
            size=size,
        )
    )


def _print(section: "Section") -> None:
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
    out.print(section.title, style="bold", soft_wrap=True)
    out.print(table, crop=False)
    if more := max(len(section.table) - MOST_ROWS, 0):
        out.print(tr("… and {n:,} more; --out writes all", "… e mais {n:,}; --out grava tudo", n=more))
    if section.note:
        out.print(section.note, style="dim", soft_wrap=True)
