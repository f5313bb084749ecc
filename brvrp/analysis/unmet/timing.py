"""Which trucks cannot serve an order in time, even with nothing else to do, and why."""

import math
from bisect import bisect_left
from dataclasses import replace

from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.unmet import words
from brvrp.analysis.unmet.causes import Reason, UnmetCause
from brvrp.analysis.unmet.least_times import LeastTimes, Way
from brvrp.analysis.unmet.reach import Reach
from brvrp.analysis.unmet.words import duration
from brvrp.model import Base, Order, Rules, Truck
from brvrp.text import Text, clock

NO_LIMITS = Rules(cut_factor=None, max_hop=None)
MOST_MORE_NIGHTS = 5

Source = tuple[Truck, Base]
"""A kind of truck, and a base at which it would load."""


class Timing:
    def __init__(self, relaxation: Relaxation) -> None:
        self.day, self.relaxation, self.reach = relaxation.day(), relaxation, Reach(relaxation.day())

    def able(self, sources: list[Source], order: Order, more_nights: int = 0) -> list[Source]:
        times = LeastTimes(self.day, order, more_nights=more_nights)
        if len(times.in_time(self.ways(sources, order, None))) == len(sources):
            return sources
        return [(way.truck, way.base) for way in times.in_time(self.ways(sources, order, self.day.rules))]

    def ways(self, sources: list[Source], order: Order, rules: Rules | None) -> list[Way]:
        day, client = self.day, self.day.clients[order.client]
        return [Way(t, base, self.reach.drives(day.home(t), base, client, rules)) for t, base in sources]

    def why_none(self, sources: list[Source], order: Order) -> Reason:
        """The first limit that, lifted alone, would let the order go."""
        times, every = LeastTimes(self.day, order), self.ways(sources, order, NO_LIMITS)
        if not (ways := [way for way in every if way.drives.possible]):
            return _no_road(every)
        if times.in_time(ways):
            without_cut = self.ways(sources, order, self.day.rules.replace(cut_factor=None))
            bar = "cut_factor" if times.in_time(without_cut) else "max_hop"
            evidence = Text.of(
                "A truck gets there and back in time only through other clients, and {x} bars all such ways.",
                "Só dá para ir e voltar a tempo passando por outros clientes, e {x} proíbe esses caminhos.",
                x=words.LIMITS[bar],
            )
            return Reason(UnmetCause[bar], evidence, words.ease([bar]))
        free = replace(times, order=order.replace(due=None, ready=0), has_windows=False, has_base_hours=False)
        too_far = not free.in_time(ways)
        return (
            self._due(times, ways)
            or self._time_taker(times, ways, ("reserve",), ("loading",))
            or (self._night(times, ways) if too_far else None)
            or self._time_taker(times, ways, ("meal",), ("rest",), ("rest", "meal"))
            or (self._distance(times, ways) if too_far else self._hours(times, ways, free))
        )

    def _due(self, times: LeastTimes, ways: list[Way]) -> Reason | None:
        first = min(map(replace(times, order=times.order.replace(due=None)).first_unloading, ways))
        if times.order.due is None or math.isinf(first):
            return None
        return Reason.of(
            UnmetCause.due,
            "The order is due at {due}, and no truck can start unloading before {first}.",
            "O prazo do pedido é {due}, e nenhum caminhão começa a descarregar antes das {first}.",
            "Move the due time past {first}.",
            "Passe o prazo para depois das {first}.",
            due=clock(times.order.due), first=clock(first // 1),
        )  # fmt: skip

    def _time_taker(self, times: LeastTimes, ways: list[Way], *attempts: tuple[str, ...]) -> Reason | None:
        """Of the rules that are lifted together, the first is named."""
        for rules in attempts:
            lifted = replace(times, day=self.relaxation.day(*rules))
            for way in lifted.in_time(ways):
                bare, full = lifted.of(way).route, times.of(way).route
                more = self.day.rules.reserve if rules == ("reserve",) else full - bare
                evidence = Text.of(
                    "The quickest trip takes {trip} and would be in time, but {obstacle} takes {more} more.",
                    "A viagem mais rápida leva {trip} e caberia no horário, mas {obstacle} toma mais {more}.",
                    trip=duration(bare), obstacle=words.OBSTACLES[rules[0]][0], more=duration(more),
                )  # fmt: skip
                return Reason(UnmetCause[rules[0]], evidence, words.OBSTACLES[rules[0]][1])
        return None

    def _night(self, times: LeastTimes, ways: list[Way]) -> Reason | None:
        for more in range(1, MOST_MORE_NIGHTS + 1):
            if replace(times, more_nights=more).in_time(ways):
                remedy = Text.of(
                    "Let a truck that could go sleep out: raise its max_nights by {n}.",
                    "Deixe um caminhão apto pernoitar: aumente em {n} o máximo de pernoites dele.",
                    n=more,
                )
                return Reason(UnmetCause.night, self._distance(times, ways).evidence, remedy)
        return None

    def _distance(self, times: LeastTimes, ways: list[Way]) -> Reason:
        day = self.day
        best = min(
            ways, key=lambda w: times.of(w).route / (1 + w.truck.max_nights) - day.working_minutes(w.truck)
        )
        nights = best.truck.max_nights
        evidence = Text.of(
            "The quickest trip takes {trip}, and the longest day of a truck that could go is {day}{nights}.",
            "A viagem mais rápida leva {trip}, e a maior jornada de um caminhão apto é de {day}{nights}.",
            trip=duration(times.of(best).route),
            day=duration(max(day.working_minutes(best.truck) - day.rules.reserve, 0)),
            nights=Text.of(", with {n} night(s) on the road", ", com {n} pernoite(s)", n=nights)
            if nights
            else "",
        )
        return Reason(UnmetCause.distance, evidence, words.LONGER_DAY)

    def _hours(self, times: LeastTimes, ways: list[Way], free: LeastTimes) -> Reason:
        """The trip is short enough, but not at the right time. `free` has none of the times that bind it."""
        order = times.order

        def too_late(ready: int) -> bool:
            return not replace(times, order=order.replace(ready=ready)).in_time(ways)

        if not too_late(0):
            return Reason.of(
                UnmetCause.too_late,
                "The order is ready at {ready}, and loading must start by {last}.",
                "O pedido é liberado às {ready}, e o carregamento precisa começar até as {last}.",
                "Release it earlier, or extend the window and the trucks' hours.",
                "Libere-o mais cedo ou estenda a janela e os horários dos caminhões.",
                ready=clock(order.ready),
                last=clock(bisect_left(range(math.ceil(order.ready)), True, key=too_late) - 1),
            )
        unbound = replace(free, has_base_hours=True)
        if due := self._due(replace(times, order=order.replace(ready=0)), ways):
            also = Text("Release it earlier too.", "Libere-o mais cedo também.")
            return Reason(UnmetCause.too_late, due.evidence, words.joined([due.remedy, also]))
        if not (lasting := unbound.in_time(ways)):
            return _closed(ways)
        sleeps = any(way.truck.max_nights for way in lasting)
        last = (
            max(self.day.hours(way.truck)[1] - times.of(way).back for way in lasting) - self.day.rules.reserve
        )
        return self._window(times, min(map(unbound.first_unloading, lasting)), math.inf if sleeps else last)

    def _window(self, times: LeastTimes, first: float, last: float) -> Reason:
        """Unloading could start from `first` to `last`, were there no window."""
        spans = self.day.clients[times.order.client].all_windows
        if first > max(closes for _, closes in times.windows()):
            en, pt = "no truck gets there before {first}", "nenhum caminhão chega antes das {first}"
        elif last < spans[0][0]:
            en = "a truck must start unloading by {last} to be back in time"
            pt = "para voltar a tempo a descarga precisa começar até as {last}"
        else:
            en = "no truck can unload then and be back within its hours"
            pt = "nenhum caminhão consegue descarregar então e voltar dentro do seu horário"
        return Reason.of(
            UnmetCause.window,
            "The client receives at {spans}{less}, and " + en + ".",
            "O cliente recebe em {spans}{less}, e " + pt + ".",
            "Widen the window, or the hours of the base and the trucks.",
            "Amplie a janela ou os horários da base e dos caminhões.",
            spans=words.time_spans(spans), first=clock(first), last=clock(min(last, spans[0][0])),
            less=Text(", less the reserve", ", menos a folga") if self.day.rules.reserve else "",
        )  # fmt: skip


def _no_road(ways: list[Way]) -> Reason:
    way = Text("from the client back to the base", "do cliente de volta à base")
    if all(math.isinf(one.drives.to_base + one.drives.out) for one in ways):
        way = Text("from the base to the client", "da base ao cliente")
    if all(math.isinf(one.drives.to_base) for one in ways):
        way = Text("from a truck's home to a base that may supply it", "da garagem a uma base que o atenda")
    evidence = Text.of(
        "No road leads {way}, even through other clients.",
        "Nenhuma estrada leva {way}, nem passando por outros clientes.",
        way=way,
    )
    return Reason(UnmetCause.no_road, evidence, words.CHECK_ROADS)


def _closed(ways: list[Way]) -> Reason:
    return Reason.of(
        UnmetCause.too_late,
        "No truck can load at {bases} in opening hours, and still make the trip.",
        "Nenhum caminhão consegue carregar em {bases} no horário da base e ainda fazer a viagem.",
        "Extend the base's hours, or keep a truck there.",
        "Estenda o horário da base ou deixe um caminhão nela.",
        bases=words.bases(way.base for way in ways),
    )
