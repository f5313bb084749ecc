"""Cases as a planner writes them, such as `trucks@CAB=+2x30000; bays@CAB=8`, and the experiment on them."""

import difflib
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple, get_args

from brvrp.io.sheets.compartments import read_compartments
from brvrp.io.sheets.coordinates import read_position
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.numbers import LEAST_LITRES
from brvrp.io.sheets.times import read_clock
from brvrp.io.towns import NEAR_KM, UnknownTown, find_town, key_of
from brvrp.model import Base, Day, Fault, InputError, Settings
from brvrp.model.day import great_circle_km
from brvrp.model.digests import digest_of
from brvrp.model.scenario import MAX_TRUCKS
from brvrp.runs.experiments.changes import LIMITS, Change, opened, supplier
from brvrp.runs.experiments.design import Days, Design, Variant, make_design
from brvrp.runs.experiments.fleets import homed, working
from brvrp.text import Text, read_number

TODAY = "today"
MOST_CASES = 26
PAIRS = 10
"""The runs of each case, over all the days, unless the seeds are given."""
SECONDS_A_CLIENT = 0.064
"""Today and three cases of 125 clients then search for 160 s on two cores, however slow the cores are."""
NAMES = get_args(Change.model_fields["name"].annotation)
EXAMPLES = {
    "trucks": "trucks@BASE=+2x30000", "open": "open=Patos/PB", "close": "close=BASE", "demand": "demand=+10%",
    "bays": "bays@BASE=8", "load_minutes": "load_minutes=-10", "max_day": "max_day=+1:00",
    "nights": "nights=1", "lim_max": "lim_max=8", "lim_min": "lim_min=2.5", "amt": "amt=40",
}  # fmt: skip
_RANGES = {
    "trucks": (0, MAX_TRUCKS), "demand": (0, 400), "bays": (1, MAX_TRUCKS), "load_minutes": (0, 1440),
    "max_day": (60, 1440), "nights": (0, 30),
}  # fmt: skip


class Wish(NamedTuple):
    """A change as it is written, `NAME@BASE=VALUE`."""

    name: str
    base: str
    value: str

    def __str__(self) -> str:
        return self.name + f"@{self.base}" * bool(self.base) + f"={self.value}" * bool(self.value)


Case = str | Sequence[Wish]
"""As text, its changes are parted by semicolons."""


def against_today(
    days: Days, cases: Sequence[Case], settings: Settings | None = None, *, runs: int | None = None
) -> Design:
    """Today and each case, on every day, with the same seeds and the same budget."""
    cases = [cases] if isinstance(cases, str) else cases
    if not 1 <= len(cases) <= MOST_CASES:
        raise InputError.of("give from 1 to {n} cases", "informe de 1 a {n} casos", n=MOST_CASES)
    today = Variant(label=TODAY, settings=with_budget(days, settings))
    variants = {frozenset[str](): today}  # a case that is given twice, in any spelling, runs once
    faults: list[Fault] = []
    for case in cases:
        try:
            variant = read_case(case, days, today.settings)
            variants.setdefault(frozenset(map(repr, variant.changes)), variant)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return make_design("what-if", days, list(variants.values()), seeds_for(days, runs), None)


def seeds_for(days: Days, runs: int | None, pairs: int = PAIRS) -> int:
    return math.ceil(pairs / len(days)) if runs is None else runs


def with_budget(days: Days, settings: Settings | None) -> Settings:
    """The hybrid's default is a time by the days' size, so that the wait is known on any machine."""
    if not days:
        raise InputError.of("choose at least one day", "escolha ao menos um dia")
    first: dict[str, str] = {}
    for label, day in days.items():  # a day that counts twice would narrow the intervals falsely
        contents = digest_of(day.model_copy(update={"name": "", "note": ""}))
        if (other := first.setdefault(contents, label)) != label:
            raise InputError.of(
                "is the same day as {other}; choose one",
                "é o mesmo dia que {other}; escolha um",
                file=label,
                other=other,
            )
    own = (settings or Settings()).replace(workers=None)
    if own.solver != "hybrid" or own.seconds or own.iterations:
        return own
    return own.replace(seconds=default_seconds(days))


def default_seconds(days: Days) -> int:
    return max(round(SECONDS_A_CLIENT * fmean(len(day.clients) for day in days.values())), 1)


def read_case(case: Case, days: Days, settings: Settings) -> Variant:
    """Tried on every day, so that a fault shows before any run. Each fault names the case."""
    wishes = [_wish(text) for text in case.split(";") if text.strip()] if isinstance(case, str) else case
    label = "; ".join(map(str, wishes))
    try:
        changes = _changes(wishes, days)
        limits: dict[str, Any] = {one.name: one.value for one in changes if one.name in LIMITS}
        # Fewer trucks may strand more litres. That is the case's result, and no question to ask.
        own = settings.with_options(**limits).replace(fill_chosen=True)
        variant = Variant(label=label, settings=own, changes=changes)
        differing = [name for name in days if _differs(variant, name, days)]
        if not differing and own.rules == settings.rules:
            raise InputError.of("changes nothing on these days", "não muda nada nesses dias")
    except InputError as error:
        title = label[:200] or "''"
        raise InputError(
            replace(fault, file=", ".join(filter(None, [title, fault.file]))) for fault in error.faults
        ) from None
    return variant


def _differs(variant: Variant, label: str, days: Days) -> bool:
    before = days[label]
    try:
        after = variant.day(before)
        Day(after, variant.settings.rules).require_nights()
    except InputError as error:
        file = str(Text.of("day {label}", "dia {label}", label=label))
        raise InputError([Fault(error.faults[0].cause, file=file, item=error.faults[0].item)]) from None
    return (after.bases, after.orders, homed(after)) != (before.bases, before.orders, homed(before))


def _wish(text: str) -> Wish:
    target, _, value = text.partition("=")
    name, _, base = target.partition("@")
    return Wish(re.sub(r"lim_?", "lim_", name.strip().lower()), base.strip(), value.strip())


def _changes(wishes: Sequence[Wish], days: Days) -> tuple[Change, ...]:
    bases = {base.id: base for day in days.values() for base in day.bases}
    read: dict[int, Change] = {}
    for place, wish in sorted(enumerate(wishes), key=lambda pair: pair[1].name != "open"):
        try:
            read[place] = change = _change(wish, bases, days)
        except (Unreadable, UnknownTown) as error:
            raise InputError([Fault(error.cause)]) from None
        if change.name == "open" and change.base:
            bases[change.base] = Base(id=change.base, name=change.base_name)
    changes = [read[place] for place in sorted(read)]
    for (name, _), times in Counter((one.name, one.base) for one in changes).items():
        if times > 1 and name != "trucks":
            raise InputError.of("gives {name} twice", "informa {name} duas vezes", name=name)
    staffed = {one.base for one in changes if one.name == "trucks" and one.value >= 0}
    return tuple(
        one.replace(moved=_moved(one, days)) if one.name == "open" and one.base not in staffed else one
        for one in changes
    )


def _change(wish: Wish, bases: dict[str, Base], days: Days) -> Change:
    name, where, value = wish
    if name not in NAMES:
        raise InputError.of(
            "{name!r} cannot be changed; try {examples}",
            "{name!r} não pode ser alterado; tente {examples}",
            name=name[:60],
            examples=", ".join(EXAMPLES[one] for one in difflib.get_close_matches(name, NAMES) or NAMES),
        )
    if name == "open":
        return _opening(where, value, bases, days)
    if name == "close" and not where:
        where, value = value, ""
    fields: dict[str, Any] = {"name": name}
    if where and name in LIMITS:
        raise InputError.of("{name} holds at every base", "{name} vale para todas as bases", name=name)
    if where or name == "close":
        base = _known_base(where, bases)
        fields |= {"base": base.id, "base_name": base.label}
    if name == "close":
        return Change.parse(fields | {"heir": _known_base(value, bases).id if value else None})
    if name == "trucks" and (typed := re.fullmatch(r"(?i)(.+?)\s*[x×*]\s*(.+)", value)):
        value, kind = typed.groups()
        ids = {truck.id.casefold(): truck.id for day in days.values() for truck in day.trucks}
        # A truck's id may be a number, but a number that can be a volume is one.
        named = None if kind.isdigit() and _is_capacity(kind, days) else ids.get(kind.casefold())
        fields |= {"truck": named} if named else {"compartments": _compartments(kind)}
    return Change.parse(fields | _amount(name, value))


def _compartments(text: str) -> list[dict[str, Any]]:
    """Sizes too small to be litres, as in `10+10+5+5`, are m³."""
    parts = read_compartments(text, None)
    return read_compartments(text, "m3") if all(p["litres"] < LEAST_LITRES for p in parts) else parts


def _is_capacity(digits: str, days: Days) -> bool:
    return any(int(digits[:12]) in (t.capacity, t.capacity / 1000) for d in days.values() for t in d.trucks)


def _amount(name: str, text: str) -> dict[str, Any]:
    """A sign makes it relative. Trucks and demand need one, as `3` or `10%` could mean either."""
    text = text.replace("−", "-")
    sign, digits = (text[0], text[1:].strip()) if text[:1] in ("+", "-") else ("", text)
    size = read_number(digits.removesuffix("%" if name == "demand" else "min"))
    if size is None and name in ("load_minutes", "max_day"):
        size = read_clock(digits)
    least, most = (0, 100) if (name, sign) == ("demand", "-") else _RANGES.get(name, (0, math.inf))
    if (
        size is None
        or not (0 if sign else least) <= size <= most
        or (name in ("trucks", "bays", "nights") and size % 1)
        or (name == "max_day" and size < 15 and not digits.endswith("min"))  # +2 may mean hours
        or name in (LIMITS if sign else ("trucks", "demand"))
    ):
        raise InputError.of(
            "{name} needs a value as in {example}, not {text!r}",
            "{name} pede um valor como em {example}, não {text!r}",
            name=name,
            example=EXAMPLES[name],
            text=text[:60],
        )
    return {"value": -size if sign == "-" else size, "relative": bool(sign)}


def _named(text: str, bases: dict[str, Base]) -> list[Base]:
    """By its id or its name, which may lack the state, in any letter case."""
    if text in bases:
        return [bases[text]]
    spellings = {id: (id, base.label, re.split("[,/]", base.label)[0]) for id, base in bases.items()}
    return [bases[id] for id, own in spellings.items() if key_of(text) in set(map(key_of, own)) - {""}]


def _known_base(text: str, bases: dict[str, Base]) -> Base:
    if len(found := _named(text, bases)) != 1:
        raise InputError.of(
            "{text!r} is not one of the bases: {ids}",
            "{text!r} não é uma das bases: {ids}",
            text=text[:60],
            ids=", ".join(base.id + f" ({base.name})" * bool(base.name) for base in found or bases.values()),
        )
    return found[0]


def _opening(name: str, where: str, bases: dict[str, Base], days: Days) -> Change:
    clients = [client for day in days.values() for client in day.clients if client.lat is not None]
    if re.search(r"\d", where) and not where.isdigit():
        position = read_position(where)
        id = name = name or where
    else:
        town = find_town(where, near=[(b.lat, b.lon) for b in bases.values() if b.lat and b.lon])
        position, id, name = (town.lat, town.lon), name or town.name, name or str(town)
    if _named(id, bases):
        raise InputError.of(
            "there is a base called {id!r} already; name the new one, as in open@NAME=Patos/PB",
            "já existe uma base chamada {id!r}; dê um nome à nova, como em open@NOME=Patos/PB",
            id=id,
        )
    change = Change.parse({"name": "open", "base": id, "base_name": name, "position": position})
    spot = Base(id=id, lat=position[0], lon=position[1])
    if clients and (km := min(great_circle_km(spot, client) for client in clients)) > NEAR_KM:
        raise InputError.of(
            "the new base would be {km:,.0f} km from the nearest client; check its state or its position",
            "a nova base ficaria a {km:,.0f} km do cliente mais próximo; confira a UF ou a posição",
            km=km,
        )
    return change


def _moved(opening: Change, days: Days) -> dict[str, int]:
    """Each base gives the share of its trucks that it loses of its litres, and the same on every day."""
    had, lost, trucks = Counter[str](), Counter[str](), Counter[Any]()
    for day in days.values():
        before, after = Day(day), Day(opened(day, opening))
        trucks.update(truck.home for truck in working(day))
        for order in day.orders:
            had[base := supplier(before, order).id] += round(order.litres)
            lost[base] += round(order.litres) * (supplier(after, after.orders[order.id]).id == opening.base)
    return {base: round(trucks[base] / len(days) * litres / had[base]) for base, litres in (+lost).items()}
