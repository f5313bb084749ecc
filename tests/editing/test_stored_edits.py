from pathlib import Path

import pytest

from brvrp import Editor, check
from brvrp.analysis.editing import History
from brvrp.runs import edits
from brvrp.runs.jobs import Jobs
from brvrp.runs.solving import repeat
from brvrp.runs.status import Status
from brvrp.runs.store import Store
from brvrp.ui.editing.session import Session
from tests.editing.examples import calls, road_day, road_plan


@pytest.fixture
def run():
    store = Store()
    return store.run(store.add(road_day(), road_plan(), "Monday"))


def act(session, name, *values):
    session.act({"do": name, "stamp": session.stamp, "with": values})
    return calls(session.editor.plan)


def test_a_new_session_finds_the_edits_and_what_can_be_redone(run):
    first = Session(run)
    edited = act(first, "move", ["T1", 1], ["T3", 1])
    removed = act(first, "remove", ["T2", 1])
    act(first, "undo")
    second = Session(Store().run(run.id))
    assert calls(second.editor.plan) == edited == {"T2": ["C"], "T3": ["AB"]}
    assert act(second, "redo") == removed
    assert act(second, "undo_all") == calls(road_plan())
    assert act(second, "redo") == edited


def test_a_click_on_a_board_that_another_tab_has_outdated_does_nothing(run):
    one, other = Session(run), Session(run)
    act(one, "remove", ["T1", 1, 1])
    assert act(other, "remove", ["T1", 1, 1]) == {"T1": ["B"], "T2": ["C"]}
    assert "another tab" in str(other.refusal)


@pytest.mark.parametrize(
    ("what", "truck", "onto", "expected"),
    [
        (["T1", 1, 2], "T1", ["T1", 1, 1], {"T1": ["BA"], "T2": ["C"]}),
        (["T1", 1, 2], "T2", ["T2", 1, 1], {"T1": ["A"], "T2": ["BC"]}),
        (["T1", 1], "T3", None, {"T2": ["C"], "T3": ["AB"]}),
        (["O4"], "T2", ["T2", 1], {"T1": ["AB"], "T2": ["C"]}),
    ],
)
def test_a_drop_goes_where_it_lands(run, what, truck, onto, expected):
    session = Session(run)
    assert act(session, "drop", what, truck, onto) == expected
    assert session.refusal is None and session.picked.truck == truck


def test_a_stop_dropped_on_a_full_trip_gets_a_trip_of_its_own(run):
    assert sorted(act(Session(run), "drop", ["T2", 1, 1], "T1", ["T1", 1])["T1"]) == ["AB", "C"]


def test_saving_makes_a_new_run_with_the_locks_and_leaves_the_original(run):
    session = Session(run)
    act(session, "move", ["T1", 1, 2], ["T2", 1, 1])
    act(session, "remove", ["T1", 1])
    new = run.store.run(edits.save(run, session.editor))
    assert (new.name, new.solver, new.parent, new.digest) == ("Monday · edited", "manual", run.id, run.digest)
    assert (calls(new.plan), new.figures) == ({"T2": ["BC"]}, session.editor.report.figures)
    again = edits.editor_of(new)
    assert (again.locked, again.state.removed, again.undo()) == ({("T2", 1)}, {"O1": 5000}, False)
    assert run.store.run(run.id) == run
    assert edits.editor_of(run.store.run(run.id)).plan.routes == road_plan().routes


def test_the_background_search_keeps_locks_and_removals_and_so_does_its_repeat(run):
    editor = edits.editor_of(run)
    editor.move(("T1", 1, 1), "T3")
    editor.remove(("T1", 1))
    first = edits.submit_improvement(run, editor, iterations=300, workers=1)
    second = run.store.run(repeat(run.store.run(first), seed=5))
    assert Jobs(run.store).wait(run.store.run(first).job, 300).status is Status.done
    new = run.store.run(first)
    report = check(road_day(), new.plan)
    assert report.ok and report.unmet_litres == {"O2": 5000}
    assert new.figures == new.history[-1].figures == report.figures
    [(truck, number)] = edits.editor_of(new).locked
    assert (truck, calls(new.plan)[truck][number - 1]) == ("T3", "A")
    assert second.start == new.start and new.plan.dispatch.removed == {"O2": 5000}
    Jobs(run.store).stop(second.job)


def test_edits_go_with_their_run(run):
    session = Session(run)
    act(session, "remove", ["T1", 1])
    run.store.delete(run.id)
    edits.keep_history(run, session.editor.history)
    assert not run.store.query("SELECT 1 FROM edits")


def test_version_1_of_the_edits_opens_whole():
    """edits1.json is frozen: a change that fails here needs a new version of the format."""
    history = History.model_validate_json(Path(__file__).with_name("edits1.json").read_bytes())
    editor = Editor(road_day(), road_plan(), history=history)
    assert (calls(editor.plan), editor.locked) == ({"T1": ["A"], "T2": ["BC"]}, {("T2", 1)})
    assert editor.redo() and editor.state.removed == {"O1": 5000}
    assert editor.history.steps[-1].said.pt == "Retirou a viagem 1 de T1"
