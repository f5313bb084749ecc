"""Slips in coordinates and in matrices."""

import math
import statistics
from collections.abc import Iterator
from functools import partial

from brvrp.analysis.slips.hours import base_path
from brvrp.io.towns import UnknownTown, find_town
from brvrp.model import Base, Client, Fault, Scenario
from brvrp.model.day import great_circle_km
from brvrp.model.faults import FieldPath
from brvrp.model.travel import Matrix
from brvrp.text import Text

FAR_KM = 300
"""Nothing nearer than this is suspect."""
FAR_RATIO = 3
"""How many times farther than nine in ten of the other clients is far beyond them."""
FAR_FROM_TOWN_KM = 150
"""Only a few municipalities, in the Amazon, reach farther from their seat."""

_SWAPPED = Text("latitude and longitude look swapped", "latitude e longitude parecem trocadas")
_UNSIGNED = Text("a minus sign seems to be missing or extra", "parece faltar ou sobrar um sinal de menos")


def slips(scenario: Scenario) -> Iterator[Fault]:
    """A day whose matrices let some place go without a position has nothing to compare them with."""
    strays = list(_strays(scenario)) if scenario.clients and scenario.has_positions else []
    out_of_town = {fault.path: fault for fault in _out_of_town(scenario)}
    yield from ({fault.path: fault for fault in strays} | out_of_town).values()
    if scenario.clients and scenario.has_positions:
        yield from _wrong_units(scenario)
        yield from _zeros(scenario)


def _spot(place: Base | Client) -> tuple[float, float]:
    return place.lat or 0, place.lon or 0


def _in_brazil(place: Base | Client) -> bool:
    lat, lon = _spot(place)
    return -34 <= lat <= 5.5 and -74 <= lon <= -34.5


def _mended(place: Base | Client) -> Iterator[tuple[Text, Base | Client]]:
    """The place as it would be without each kind of slip."""
    spot = _spot(place)
    for cause, (lat, lon) in ((_UNSIGNED, spot), (_SWAPPED, spot[::-1])):
        for north, east in ((1, 1), (-1, 1), (1, -1), (-1, -1)):
            if abs(lat) <= 90:
                yield cause, place.model_copy(update={"lat": north * lat, "lon": east * lon})


def _base_slip(base: Base, centre: Client, path: FieldPath) -> Fault | None:
    """Where the base and most clients disagree, the one that is in Brazil is believed."""
    km = great_circle_km(base, centre)
    if km <= FAR_KM or (_in_brazil(base) and not _in_brazil(centre)):
        return None
    cause = _cause_near(base, centre, km / FAR_RATIO)
    return _stray(path, cause, km, Text("the clients", "dos clientes")) if cause or km > 5 * FAR_KM else None


def _strays(scenario: Scenario) -> Iterator[Fault]:
    """One base is set against the middle of the clients, and each of several against its nearest client."""
    clients, bases, faults = scenario.clients, [], []
    sample = clients[:: len(clients) // 40 + 1]
    centre = min(sample, key=lambda one: sum(great_circle_km(one, other) for other in sample))
    for number, base in enumerate(scenario.bases):
        near = min(clients, key=partial(great_circle_km, base)) if scenario.bases[1:] else centre
        if fault := _base_slip(base, near, base_path(scenario, number, "lat")):
            faults.append(fault)
        bases.append(base.model_copy(update={"lat": centre.lat, "lon": centre.lon}) if fault else base)
    yield from faults or _all_misplaced(bases[0], base_path(scenario, 0, "lat"))
    nearest = [min(bases, key=partial(great_circle_km, client)) for client in clients]
    distances = list(map(great_circle_km, nearest, clients))
    causes = [
        next(filter(None, (_cause_near(client, base, km / FAR_RATIO) for base in bases)), None)
        if km > FAR_KM
        else None
        for client, km in zip(clients, distances, strict=True)
    ]
    plain = sorted(km for km, cause in zip(distances, causes, strict=True) if not cause)
    usual = plain[int(0.9 * (len(plain) - 1))] if plain else 0
    origin = Text("the nearest base", "da base mais próxima") if bases[1:] else Text("the base", "da base")
    for index, (km, cause) in enumerate(zip(distances, causes, strict=True)):
        if km > max(FAR_KM, (1.5 if cause else FAR_RATIO) * usual):
            yield _stray(("clients", index, "lat"), cause, km, origin)


def _out_of_town(scenario: Scenario) -> Iterator[Fault]:
    """A town that is not known, or that several states have, tells nothing."""
    for index, client in enumerate(scenario.clients):
        if not client.town or client.lat is None:
            continue
        try:
            town = find_town(client.town)
        except UnknownTown:
            continue
        seat = client.model_copy(update={"lat": town.lat, "lon": town.lon})
        if (km := great_circle_km(client, seat)) > FAR_FROM_TOWN_KM:
            cause = _cause_near(client, seat, FAR_FROM_TOWN_KM) or Text(
                "the position or the town is wrong", "a posição ou a cidade está errada"
            )
            yield _stray(("clients", index, "lat"), cause, km, Text(str(town), f"de {town}"))


def _cause_near(place: Base | Client, other: Base | Client, km: float) -> Text | None:
    """The slip whose mending brings the place nearest to the other, if that is within these km."""
    cause, mended = min(_mended(place), key=lambda item: great_circle_km(item[1], other))
    return cause if great_circle_km(mended, other) <= km else None


def _stray(path: FieldPath, cause: Text | None, km: float, other: Text) -> Fault:
    cause = cause or Text("far beyond the rest", "muito mais longe que os demais")
    return Fault(
        Text.of(
            "{cause}: {km:,.0f} km from {other}",
            "{cause}: a {km:,.0f} km {other}",
            cause=cause,
            km=km,
            other=other,
        ),
        path,
    )


def _all_misplaced(base: Base, path: FieldPath) -> Iterator[Fault]:
    """When every place has the same slip, only the country can tell."""
    if math.prod(_spot(base)) > 0 and not _in_brazil(base):
        for cause, mended in _mended(base):
            if _in_brazil(mended):
                yield Fault(
                    Text.of(
                        "the whole day lies outside Brazil; if it belongs there, {cause}",
                        "o dia inteiro fica fora do Brasil; se ele é daqui, {cause}",
                        cause=cause,
                    ),
                    path,
                )
                return


def _per_straight_km(scenario: Scenario, matrix: Matrix | None) -> float | None:
    """The matrix's usual value for each km of straight line from the first base."""
    straight = (great_circle_km(scenario.bases[0], client) for client in scenario.clients)
    pairs = zip(matrix[0][len(scenario.bases) :], straight, strict=True) if matrix else ()
    ratios = [value / km for value, km in pairs if value and km > 1]
    return statistics.median(ratios) if ratios else None


def _wrong_units(scenario: Scenario) -> Iterator[Fault]:
    if (ratio := _per_straight_km(scenario, scenario.travel.km)) and not 0.5 < ratio < 10:
        cause = Text.of(
            "distances are about {ratio:,.2f} times the straight line; are they in km?",
            "as distâncias são cerca de {ratio:,.2f} vezes a linha reta; estão em km?",
            ratio=ratio,
        )
        yield Fault(cause, ("travel", "km"))
    if (pace := _per_straight_km(scenario, scenario.travel.minutes)) and not 4 < 60 / pace < 160:
        cause = Text.of(
            "times mean about {speed:,.1f} km/h; are they in minutes?",
            "os tempos dão cerca de {speed:,.1f} km/h; estão em minutos?",
            speed=60 / pace,
        )
        yield Fault(cause, ("travel", "minutes"))


def _zeros(scenario: Scenario) -> Iterator[Fault]:
    """A 0 typed for a pair that was left out makes a free road."""
    places = scenario.places
    for key, matrix in (("km", scenario.travel.km), ("minutes", scenario.travel.minutes)):
        rows = ((a, row) for a, row in zip(places, matrix or (), strict=False) if row.count(0) > 1)
        pairs = ((a, b) for a, row in rows for b, value in zip(places, row, strict=True) if value == 0)
        if pair := next((pair for pair in pairs if great_circle_km(*pair) > 5), None):
            cause = Text.of(
                "gives 0 from {a} to {b}, which are {km:,.0f} km apart; for no road, write 'no road'",
                "dá 0 de {a} a {b}, que distam {km:,.0f} km; se não há estrada, escreva 'sem estrada'",
                a=pair[0].id,
                b=pair[1].id,
                km=great_circle_km(*pair),
            )
            yield Fault(cause, ("travel", key))
