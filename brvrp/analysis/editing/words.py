"""What an edit did, in words."""

from brvrp.analysis.moves import Cargo, Move, Spot, cargo_at
from brvrp.analysis.state import State
from brvrp.text import Text


def said(state: State, cargo: Cargo, move: Move, place: Spot, lost_litres: float) -> Text:
    values = {"what": name(state, cargo), "truck": place.truck, "trip": place.trip, "stop": place.stop}
    if move.kind == "remove":
        en, pt = "Removed {what}", "Retirou {what}"
    elif move.kind == "swap":
        en, pt = "Swapped {what} with {other}", "Trocou {what} por {other}"
        values["other"] = name(state, cargo_at(state, move.to))
    else:
        en, pt = (
            ("Moved {what} to ", "Moveu {what} para ")
            if cargo.source
            else ("Added {what} to ", "Incluiu {what} em ")
        )
        en, pt = en + "{truck}, trip {trip}", pt + "{truck}, viagem {trip}"
        if move.kind == "stop":
            en, pt = en + ", stop {stop}", pt + ", parada {stop}"
    if lost_litres:
        en, pt = en + "; {lost:,.0f} L did not fit", pt + "; {lost:,.0f} L não couberam"
    return Text.of(en, pt, lost=lost_litres, **values)


def name(state: State, cargo: Cargo) -> Text | str:
    if cargo.source and cargo.is_trip:
        return Text.of(
            "trip {n} of {truck}", "a viagem {n} de {truck}", n=cargo.source.trip, truck=cargo.source.truck
        )
    return state.day.clients[cargo.stops[0].client].label


def locking(state: State, trip: Spot, locked: bool) -> Text:
    en, pt = ("Locked {what}", "Travou {what}") if locked else ("Unlocked {what}", "Destravou {what}")
    return Text.of(en, pt, what=name(state, cargo_at(state, trip)))
