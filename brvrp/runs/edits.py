"""A run's edits by hand: kept as they are made, until they become a run of their own."""

from typing import Any

from brvrp.analysis.editing import Editor, History
from brvrp.model import Settings
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME, Run


def editor_of(run: Run) -> Editor:
    """An editor of the run's plan, where its edits were left."""
    return Editor(run.scenario, run.plan, history=history_of(run))


def history_of(run: Run) -> History:
    sql = "SELECT history FROM edits WHERE run = ? AND revision = ?"
    for (text,) in run.store.query(sql, run.id, run.revision):
        return History.model_validate_json(text)
    return History()


def keep_history(run: Run, history: History) -> None:
    """Nothing is kept for a run that has been deleted."""
    sql = "REPLACE INTO edits SELECT id, ?, ? FROM runs WHERE id = ?"
    run.store.query(sql, run.revision, history.model_dump_json(), run.id)


def save(run: Run, editor: Editor, name: str | None = None) -> int:
    """Make the edited plan a new run, with its locks, and give its id. The old run is left with no edits."""
    name = name if name and name.strip() else name_for(run, "edited")
    new = run.store.add(run.scenario, editor.plan, name, parent=run.id)
    keep_history(run, History())
    return new


def submit_improvement(run: Run, editor: Editor, *, keep_removed: bool = True, **options: Any) -> int:
    """Queue `Editor.improve` as a new run, and give its id. The edits stay, should it disappoint."""
    settings = Settings(rules=run.plan.rules, weights=run.plan.weights).with_options(**options)
    return submit_solve(
        run.store,
        run.scenario,
        settings,
        name=name_for(run, "improved"),
        start=editor.start(keep_removed),
        parent=run.id,
    )


def name_for(run: Run, word: str) -> str:
    """The word is stored in English, and `views.names` translates it."""
    ending = f" · {word}"
    return run.name.removesuffix(ending)[: MAX_NAME - len(ending)] + ending
