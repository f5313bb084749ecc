"""Slips in times and durations."""

from collections.abc import Iterator

from brvrp.io.sheets.numbers import LEAST_LITRES
from brvrp.io.sheets.words import listed
from brvrp.model import Day, Driver, Fault, Scenario
from brvrp.model.day import ALWAYS
from brvrp.model.faults import FieldPath
from brvrp.text import Text, clock

LONGEST_STOP = 300
SHORTEST_DAY = 25
"""Minutes. A working day, or a time at the wheel, of up to 24 was probably meant in hours."""
SHORTEST_BREAK = 3


def slips(scenario: Scenario) -> Iterator[Fault]:
    yield from _windows(scenario)
    yield from _instant(scenario)
    yield from _dues(scenario)
    for index, base in enumerate(scenario.bases):
        yield from _long(base.load_minutes, base_path(scenario, index, "load_minutes"))
    yield from _driver(scenario.driver, ("driver",))
    for index, client in enumerate(scenario.clients):
        yield from _long(client.stop_minutes, ("clients", index, "stop_minutes"))
    for index, truck in enumerate(scenario.trucks):
        yield from _short(truck.max_minutes, SHORTEST_DAY, ("trucks", index, "max_minutes"))
        yield from _long(truck.load_minutes, ("trucks", index, "load_minutes"))
        yield from _driver(truck.driver, ("trucks", index, "driver"))


def base_path(scenario: Scenario, index: int, field: str) -> FieldPath:
    return ("bases", index, field) if scenario.bases[1:] else ("base", field)


def _hours(scenario: Scenario) -> tuple[float, float]:
    """From when the first base opens until the last closes."""
    opens, closes = zip(*(base.hours or ALWAYS for base in scenario.bases), strict=True)
    return min(opens), max(closes)


def _dues(scenario: Scenario) -> Iterator[Fault]:
    opens = _hours(scenario)[0]
    for index, order in enumerate(scenario.orders):
        if order.litres and order.due is not None and order.due < (first := max(opens, order.ready)):
            cause = Text.of(
                "is due at {due}, and cannot be loaded before {first}; for the next day, add 24 h",
                "tem prazo às {due}, e só pode ser carregado às {first}; para o dia seguinte, some 24 h",
                due=clock(order.due),
                first=clock(first),
            )
            yield Fault(cause, ("orders", index, "due"))


def _windows(scenario: Scenario) -> Iterator[Fault]:
    """A window may last one instant, but only a truck that slept out is at a client as the base opens."""
    opens, closes = _hours(scenario)
    opens -= any(truck.max_nights for truck in scenario.trucks)
    ordering = {order.client for order in scenario.orders}
    for index, client in enumerate(scenario.clients):
        windows = client.all_windows if client.id in ordering else ()
        if windows and all(end <= opens or start > closes for start, end in windows):
            cause = Text.of(
                "receives only at {spans}, when no truck can be there; for any time, leave it empty",
                "só recebe em {spans}, quando nenhum caminhão pode estar lá; sem restrição, deixe em branco",
                spans=", ".join(f"{clock(start)}–{clock(end)}" for start, end in windows),
            )
            yield Fault(cause, ("clients", index, "window" if client.window else "windows"))


def _instant(scenario: Scenario) -> Iterator[Fault]:
    """An absent duration is 0, and no driver can keep that plan. Benchmarks count in small units."""
    if not scenario.orders or scenario.unit_litres < LEAST_LITRES:
        return
    day, ordering = Day(scenario), {order.client for order in scenario.orders}
    working = [truck for truck in scenario.trucks if truck.max_trips != 0]
    for index, base in enumerate(scenario.bases):
        if any(day.may_load(truck, base) and not day.loading_minutes(truck, base) for truck in working):
            cause = Text(
                "loading takes no time; give its minutes, or the plan will be too tight",
                "o carregamento não leva tempo; informe os minutos dele, ou o plano ficará apertado demais",
            )
            yield Fault(cause, base_path(scenario, index, "load_minutes"))
    instant = [client.id for client in scenario.clients if client.id in ordering and not client.stop_minutes]
    if instant and not scenario.unload_litres_per_minute:
        cause = Text.of(
            "unloading takes no time at {n:,} client(s): {ids}. Give its rate, or the stops' minutes",
            "a descarga não leva tempo em {n:,} cliente(s): {ids}. Informe a vazão, ou os minutos de parada",
            n=len(instant),
            ids=listed(instant, 3),
        )
        yield Fault(cause, ("unload_litres_per_minute",))


def _driver(driver: Driver | None, path: FieldPath) -> Iterator[Fault]:
    if driver is None:
        return
    yield from _short(driver.max_driving, SHORTEST_DAY, (*path, "max_driving"))
    yield from _short(driver.rest, SHORTEST_BREAK, (*path, "rest"))
    yield from _short(driver.meal, SHORTEST_BREAK, (*path, "meal"))
    yield from _short(driver.max_day, SHORTEST_DAY, (*path, "max_day"))
    yield from _short(driver.night, SHORTEST_DAY, (*path, "night"))
    if driver.meal_window and driver.meal_window[0] >= 600:
        cause = Text(
            "the meal window counts from the first loading, and this looks like a time of day",
            "a janela da refeição conta a partir do primeiro carregamento, e isto parece uma hora do dia",
        )
        yield Fault(cause, (*path, "meal_window"))


def _short(minutes: float | None, least: float, path: FieldPath) -> Iterator[Fault]:
    if minutes and minutes < least:
        cause = Text.of(
            "only {n:g} minute(s); if these are hours, write {n:g}h",
            "só {n:g} minuto(s); se forem horas, escreva {n:g}h",
            n=minutes,
        )
        yield Fault(cause, path)


def _long(minutes: float | None, path: FieldPath) -> Iterator[Fault]:
    if minutes and minutes > LONGEST_STOP:
        yield Fault(Text.of("a stop of {h:,.1f} hours", "uma parada de {h:,.1f} horas", h=minutes / 60), path)
