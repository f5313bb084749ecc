"""What carriers are paid: bands of distance from the base, as their contracts have them."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from brvrp.model.base import Number, Part, Quantity, refused
from brvrp.model.faults import Fault
from brvrp.text import Text

MAX_BANDS = 5_000

Money = Annotated[Number, Field(ge=0, le=1e9)]
Km = Annotated[Quantity, Field(ge=0, le=1e9)]


class Band(Part):
    """The price of deliveries up to `to_km` from the trip's base, and beyond the band before.

    `from_km` is as the contract writes it: after a band that ends at 50, it is 50 or 51. A band with no
    `carrier` is for all carriers that have none of their own.
    """

    carrier: Annotated[str, Field(max_length=1_000)] = ""
    from_km: Km = 0
    to_km: Km | None = None
    per_m3: Money = 0
    per_m3_km: Money = 0
    """For 1,000 L and each km from the base. It adds to `per_m3`."""
    minimum: Money = 0
    """The least freight of a trip whose farthest delivery is in this band."""
    night: Money = 0
    """For each night on the road of such a trip, on top of its freight."""

    @property
    def end(self) -> float:
        return math.inf if self.to_km is None else self.to_km

    @property
    def label(self) -> Text:
        if self.to_km is not None:
            return Text.of("{a:,g} to {b:,g} km", "{a:,g} a {b:,g} km", a=self.from_km, b=self.to_km)
        if self.from_km:
            return Text.of("beyond {km:,g} km", "acima de {km:,g} km", km=self.from_km)
        return Text("any distance", "qualquer distância")


def _faults(bands: Sequence[Band], order: Sequence[int]) -> Iterator[Fault]:
    farthest: dict[str, Band] = {}
    for number in order:
        band = bands[number]
        before = farthest.get(band.carrier)
        reached = before.end if before else 0
        if band.end < band.from_km or band.end == 0:
            yield Fault(
                Text("must end after it starts", "deve terminar depois de começar"), (number, "to_km")
            )
        elif before and (band.from_km < reached or band.end == reached):
            words = "the band '{band}' overlaps '{other}'", "a faixa '{band}' se sobrepõe a '{other}'"
            yield Fault(Text.of(*words, band=band.label, other=before.label), (number, "from_km"))
        elif band.from_km > math.floor(reached) + 1:
            words = (
                "leaves a gap: no band covers the distances between {a:,g} and {b:,g} km",
                "deixa uma lacuna: nenhuma faixa cobre as distâncias entre {a:,g} e {b:,g} km",
            )
            yield Fault(Text.of(*words, a=reached, b=band.from_km), (number, "from_km"))
        if band.end > reached:
            farthest[band.carrier] = band


def _in_order(bands: tuple[Band, ...]) -> tuple[Band, ...]:
    order = sorted(range(len(bands)), key=lambda n: (bands[n].carrier, bands[n].from_km, bands[n].end))
    if faults := list(_faults(bands, order)):
        raise refused(faults)
    return tuple(bands[number] for number in order)


Tariff = Annotated[tuple[Band, ...], Field(max_length=MAX_BANDS), AfterValidator(_in_order)]
"""By carrier, then by distance. Each carrier's bands start at the base, with no gap and no overlap."""


def band_at(bands: Sequence[Band], km: float) -> Band | None:
    """Among one carrier's bands. `None` is beyond the last."""
    return next((band for band in bands if round(km, 6) <= band.end), None)


def trip_pay(bands: Sequence[Band], deliveries: Sequence[tuple[float, float]], nights: int) -> float | None:
    """For deliveries as (km from the base, litres). `None` if any of them has no band."""
    freight, farthest = 0.0, Band()
    for km, litres in sorted(deliveries):
        if (band := band_at(bands, km)) is None:
            return None
        freight, farthest = freight + (band.per_m3 + band.per_m3_km * km) * litres / 1000, band
    return max(freight, farthest.minimum) + nights * farthest.night
