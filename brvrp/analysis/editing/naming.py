"""Finds the trips, stops, orders and places that a caller names, or says what is wrong with the name."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from brvrp.analysis.moves import Cargo, Move, Moves, Spot, cargo_at, cargo_of
from brvrp.analysis.state import State
from brvrp.model import Fault, InputError
from brvrp.text import Text, clock

What = str | Sequence[Any]
"""`(truck, trip)`, `(truck, trip, stop)`, an order's id, or the ids of several orders of one client."""
To = str | Sequence[Any]
"""A truck's id, `(truck, trip)` or `(truck, trip, stop)`."""

_TRIP, _STOP = Text("trip", "viagem"), Text("stop", "parada")


def cargo(state: State, what: What) -> Cargo:
    ids = [what] if isinstance(what, str) else what
    if not (isinstance(ids, Sequence) and ids and all(isinstance(id, str) for id in ids)):
        return cargo_at(state, spot(state, what))
    for id in ids:
        if id not in state.day.orders:
            raise InputError.of("there is no order {id!r}", "não existe o pedido {id!r}", id=id)
        if id not in state.report.unmet_litres:
            raise InputError.of(
                "order {id!r} is delivered in full", "o pedido {id!r} já é todo entregue", id=id
            )
    if len({state.day.orders[id].client for id in ids}) > 1:
        raise InputError.of(
            "add the orders of one client at a time", "inclua os pedidos de um cliente por vez"
        )
    return cargo_of(state, list(dict.fromkeys(ids)))


def spot(state: State, what: What) -> Spot:
    """A trip or a stop that is in the plan and has not started."""
    found = _parsed(state, what)
    trips = state.trips(found.truck)
    _check_number(found.truck, _TRIP, found.trip, len(trips))
    _check_not_started(state, found)
    if found.stop is not None:
        _check_number(found.truck, _STOP, found.stop, len(trips[found.trip - 1].stops))
    return found


def truck(state: State, id: str) -> str:
    """A truck that may take more."""
    _check_truck(state, id)
    if why := why_out(state, id):
        raise InputError([Fault(why)])
    return id


def why_out(state: State, truck: str) -> Text | None:
    """Why the truck takes nothing, if so."""
    if incident := state.plan.dispatch.out.get(truck):
        words = "{id} is out of service since {at}", "{id} está fora de serviço desde as {at}"
        if incident.kind == "broken_down":
            words = "{id} broke down at {at}", "{id} quebrou às {at}"
        return Text.of(*words, id=truck, at=clock(incident.at))
    if state.day.trucks[truck].max_trips == 0:
        return Text.of("{id} is off today", "{id} não trabalha hoje", id=truck)
    return None


def places(moves: Moves, to: To, new_trip: bool) -> Iterable[Move]:
    """The moves that put the cargo there."""
    state = moves.state
    if isinstance(to, str):
        return [move for move in moves.onto(truck(state, to)) if move.kind == "trip" or not new_trip]
    found = _parsed(state, to)
    trips = moves.left_on(truck(state, found.truck))
    if new_trip or moves.cargo.is_trip or found.trip == len(trips) + 1:
        _check_number(
            found.truck, _TRIP, found.trip, sum(bool(trip.stops or trip.started) for trip in trips) + 1
        )
        _check_not_started(state, found)
        if found.stop is not None:
            _check_number(found.truck, _STOP, found.stop, 1)
        bases = moves.bases(found.truck)[: 1 if moves.cargo.is_trip else None]  # a trip keeps its base
        return [moves.as_trip(found.truck, found.trip, base) for base in bases]
    spot(state, found[:2])
    within = list(moves.into(found.truck, found.trip))
    if found.stop is None:
        return within
    _check_number(found.truck, _STOP, found.stop, len(trips[found.trip - 1].stops) + 1)
    return [within[min(found.stop, len(within)) - 1]]


def _parsed(state: State, what: What) -> Spot:
    parts = [part for part in what if part is not None] if isinstance(what, list | tuple) else []
    if not (
        2 <= len(parts) <= 3 and isinstance(parts[0], str) and all(isinstance(n, Integral) for n in parts[1:])
    ):
        raise InputError.of(
            "give (truck, trip) or (truck, trip, stop), such as ('T01', 2, 1), not {got}",
            "informe (caminhão, viagem) ou (caminhão, viagem, parada), como ('T01', 2, 1), não {got}",
            got=repr(what)[:60],
        )
    _check_truck(state, parts[0])
    return Spot(parts[0], *map(int, parts[1:]))


def _check_truck(state: State, id: str) -> None:
    if id not in state.day.trucks:
        raise InputError.of("there is no truck {id!r}", "não existe o caminhão {id!r}", id=id)


def _check_number(truck: str, kind: Text, number: int, most: int) -> None:
    if not most:
        raise InputError.of("{truck} has no {kind}", "{truck} não tem {kind}", truck=truck, kind=kind)
    if not 1 <= number <= most:
        raise InputError.of(
            "{truck}: the {kind} must be from 1 to {most}, not {number}",
            "{truck}: a {kind} deve ser de 1 a {most}, não {number}",
            truck=truck, kind=kind, most=most, number=number,
        )  # fmt: skip


def _check_not_started(state: State, found: Spot) -> None:
    if found.trip <= state.started(found.truck):
        raise InputError.of(
            "trip {n} of {truck} had started when the day was replanned",
            "a viagem {n} de {truck} já tinha começado quando o dia foi replanejado",
            n=found.trip,
            truck=found.truck,
        )
