"""Which trucks cannot serve an order in time, even with nothing else to do, and why."""

import math

from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.unmet import words
from brvrp.analysis.unmet.causes import Reason, UnmetCause
from brvrp.analysis.unmet.least_times import LeastTimes
from brvrp.analysis.unmet.reach import Reach
from brvrp.analysis.unmet.words import duration
from brvrp.model import Order, Rules, Truck
from brvrp.text import Text, clock

NO_LIMITS = Rules(cut_factor=None, max_hop=None)
TIME_TAKERS = (("reserve",), ("loading",), ("meal",), ("rest",), ("rest", "meal"))
"""The rules to lift, in turn, to see whether they are what makes a trip too long. The first is named."""


class Timing:
    def __init__(self, relaxation: Relaxation) -> None:
        self.day, self.relaxation, self.reach = relaxation.day(), relaxation, Reach(relaxation.day())
        self.rules, self.times = self.day.rules, LeastTimes(self.day)

    def able(self, kinds: list[Truck], order: Order) -> list[Truck]:
        client = self.day.clients[order.client]
        if len(self.times.in_time(kinds, order, self.reach.direct(client))) == len(kinds):
            return kinds
        return self.times.in_time(kinds, order, self.reach.quickest(client, self.rules))

    def why_none(self, kinds: list[Truck], order: Order) -> Reason:
        client, times = self.day.clients[order.client], self.times
        if not (drives := self.reach.quickest(client, NO_LIMITS)).possible:
            way = Text("from the client back to the base", "do cliente de volta à base")
            evidence = Text.of(
                "No road leads {way}, even through other clients.",
                "Nenhuma estrada leva {way}, nem passando por outros clientes.",
                way=Text("from the base to the client", "da base ao cliente")
                if math.isinf(drives.out)
                else way,
            )
            return Reason(UnmetCause.no_road, evidence, words.CHECK_ROADS)
        if times.in_time(kinds, order, drives):
            without_cut = self.reach.quickest(client, self.rules.replace(cut_factor=None))
            bar = "cut_factor" if times.in_time(kinds, order, without_cut) else "max_hop"
            evidence = Text.of(
                "A truck gets there and back in time only through other clients, and {x} bars all such ways.",
                "Só dá para ir e voltar a tempo passando por outros clientes, e {x} proíbe esses caminhos.",
                x=words.LIMITS[bar],
            )
            return Reason(UnmetCause[bar], evidence, words.ease([bar]))
        for rules in TIME_TAKERS:
            lifted = LeastTimes(self.relaxation.day(*rules))
            for kind in lifted.in_time(kinds, order, drives):
                bare, full = (one.of(kind, order, drives).route for one in (lifted, times))
                more = self.rules.reserve if rules == ("reserve",) else full - bare
                evidence = Text.of(
                    "The quickest trip takes {trip} and would be in time, but {obstacle} takes {more} more.",
                    "A viagem mais rápida leva {trip} e caberia no horário, mas {obstacle} toma mais {more}.",
                    trip=duration(bare), obstacle=words.OBSTACLES[rules[0]][0], more=duration(more),
                )  # fmt: skip
                return Reason(UnmetCause[rules[0]], evidence, words.OBSTACLES[rules[0]][1])
        if punctual := times.in_time(kinds, order, drives, ready=False):
            return Reason.of(
                UnmetCause.too_late,
                "The order is ready at {ready}, and loading must start by {last}.",
                "O pedido é liberado às {ready}, e o carregamento precisa começar até as {last}.",
                "Release it earlier, or extend the window and the trucks' hours.",
                "Libere-o mais cedo ou estenda a janela e os horários dos caminhões.",
                ready=clock(order.ready),
                last=clock(max(times.last_loading(kind, order, drives) for kind in punctual)),
            )
        if lasting := times.in_time(kinds, order, drives, window=False, ready=False):
            first = min(self.day.hours(k)[0] + times.of(k, order, drives).route_there for k in lasting)
            return self._window(order, first, max(times.latest_unloading(k, order, drives) for k in lasting))
        best = max(kinds, key=self.day.working_minutes)
        evidence = Text.of(
            "The quickest trip takes {trip}, and the longest day of a truck that could go is {day}.",
            "A viagem mais rápida leva {trip}, e a maior jornada de um caminhão que poderia ir é de {day}.",
            trip=duration(times.of(best, order, drives).route),
            day=duration(max(self.day.working_minutes(best) - self.rules.reserve, 0)),
        )
        return Reason(UnmetCause.distance, evidence, words.LONGER_DAY)

    def _window(self, order: Order, first: float, last: float) -> Reason:
        """Unloading could start from `first` to `last`, were there no window."""
        spans = self.day.clients[order.client].all_windows
        if first > max(closes for _, closes in self.times.windows(order)):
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
            less=Text(", less the reserve", ", menos a folga") if self.rules.reserve else "",
        )  # fmt: skip
