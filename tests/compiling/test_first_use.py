import pytest

import brvrp
from brvrp.model import Rules
from brvrp.model.generate import generate
from brvrp.runs import compiling
from brvrp.solvers.builder import Drop, RouteBuilder
from brvrp.solvers.jit import Kernel


@pytest.fixture
def started(tmp_path, monkeypatch):
    """The commands that would have been started in the background."""
    commands = []
    monkeypatch.setattr(compiling, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(compiling, "start_apart", commands.append)
    return commands


def test_compiling_starts_in_the_background_until_it_has_been_done(started, monkeypatch):
    start = compiling.compile_in_background.__wrapped__
    start()
    compiling.compile_solvers()
    start()
    assert started == [["compile"]]
    monkeypatch.setattr(compiling, "version", lambda _: "an upgrade")
    start()
    assert len(started) == 2


def test_the_tiny_day_compiles_all_that_a_day_with_every_rule_needs(started, monkeypatch):
    compiling.compile_solvers()
    monkeypatch.setattr(Kernel, "compile", lambda kernel, _: pytest.fail(f"{kernel} was left out"))
    day = generate(clients=12, odd_compartments=True, all_fields=True, rules="all")
    brvrp.solve(day, solver="ga", iterations=2)
    plan, builder, order = brvrp.solve(day, iterations=300), RouteBuilder(day, Rules()), day.orders[0]
    builder.pack(day.trucks[0].id, [Drop(order.client, {order.id: order.litres})])
    assert len(builder.timetable(plan.routes)) == len(plan.routes) > 0
