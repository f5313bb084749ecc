"""The one packer: which compartments take which orders, for one stop or for a whole trip.

A depth-first search with bounds gives each *want* (some litres of an order) a number of compartments at each
level. It keeps the products, the fill, the marks, the weight, tolerances, whole orders and the stock. A
search asks the same few questions again and again, so the answers for one stop are kept in a hash table.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.compiler.reference import by_reference
from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, as_int, record
from brvrp.solvers.core.chance import hashed, mix
from brvrp.solvers.core.routes import Routes
from brvrp.solvers.jit import inline, kernel, routine

MOST_NODES = 30_000
"""Partial packings looked at. Ten unequal compartments and four orders take a few thousand."""
PICKS_KEPT = 6
STRANDED_WORTH = 6.0
"""A litre left too small for any compartment is lost for good, unlike one that can come on a later trip."""
SLIGHT = 1e-6
"""The weight of space, which only breaks ties."""

WANT = record(
    "need most "  # litres still ordered, and still allowed
    "least "  # if it gets any: `need`, for a whole order that may not be split
    "worth "  # of a litre that it needs
    "leave "  # see `Request`
    "later "  # the most that the wants after it could be worth
    "low high litres",  # the range that its compartments can hold, and what they get
    "order stop first_cell end_cell",
)
CELL = record(
    "low high "  # of its want, in the cells before it
    "stop_low kg value space",  # of all the cells before it, but `value` of finished wants only
    "want level count best_count",
)
"""A want, and a level that could carry it."""
PICK = record("litres", "order level count stop")
"""Part of an answer. `level` counts from the truck's first."""
ANSWER = np.dtype(
    [("key", "u8"), *record("litres met urgent space kg used ready due stranded", "picks spare").descr]
)


class Room(NamedTuple):
    """What a trip can still take. `used` adds up the `code` of each compartment that is loaded."""

    space: float
    kg: float
    used: float


class Request(NamedTuple):
    """Up to `litres` for a client, of the orders that are ready by then, and not due before."""

    place: int
    litres: float
    ready_by: float
    due_from: float
    turn: int
    """From 0 to 15: rotates the order in which orders and levels are tried, and so picks among equals."""
    leave: float
    """Avoid leaving less than this of an order, but for nothing."""
    fill: bool
    """Use the orders' tolerance to fill more compartments, not only to complete one."""
    split: bool
    """A whole order may go in part, as more is to follow."""


class Packing(NamedTuple):
    """`litres` in compartments of `space`. Of them, `met` were still ordered, and `urgent` urgently."""

    litres: float
    met: float
    urgent: float
    space: float
    kg: float
    used: float
    ready: float
    due: float
    stranded: float
    """Litres of orders left too small for any compartment."""
    first: int
    picks: int
    """Its rows of `PackingState.picks`, which hold until the next packing."""


class PackingState(NamedTuple):
    left: np.ndarray
    """[order]: the litres that it may still receive."""
    stock: np.ndarray
    """What is left of `DayArrays.stock`."""
    free: np.ndarray
    """[group]: empty compartments on the trip in hand."""
    wants: np.ndarray
    caps: np.ndarray
    """[stop]: the most litres for each stop of the wants."""
    cells: np.ndarray
    picks: np.ndarray
    """The latest answer at the start, then `PICKS_KEPT` rows for each of `answers`."""
    answers: np.ndarray


def new_packing_state(day: DayArrays, wants: int = 0, remember: bool = True) -> PackingState:
    """With room for one client's orders, or for so many wants."""
    wants = max(int((day.places["end_order"] - day.places["first_order"]).max()), wants) + 1
    cells = wants * int((day.trucks["end_level"] - day.trucks["first_level"]).max(initial=0)) + 1
    answers = 1 << min(16, (512 * len(day.places)).bit_length()) if remember else 1
    return PackingState(
        day.orders["litres"] + day.orders["surplus"], day.stock.copy(), day.groups["count"].copy(),
        np.zeros(wants, WANT), np.zeros(wants), np.zeros(cells, CELL),
        np.zeros(cells + PICKS_KEPT * answers, PICK), np.zeros(answers, ANSWER),
    )  # fmt: skip


@inline
def empty_room(day: DayArrays, truck: int) -> Room:
    return Room(day.trucks[truck].capacity, day.trucks[truck].max_kg, 0.0)


@inline
def shortfall(day: DayArrays, work: PackingState, order: int) -> float:
    """Litres ordered and not yet planned."""
    return max(work.left[order] - day.orders[order].surplus, 0.0)


@inline
def empty_truck(day: DayArrays, work: PackingState, truck: int) -> None:
    for group in range(day.trucks[truck].first_group, day.trucks[truck].end_group):
        work.free[group] = day.groups[group].count


@inline
def copy_stock(source: np.ndarray, target: np.ndarray) -> None:
    for base in range(source.shape[0]):
        for product in range(source.shape[1]):
            target[base, product] = source[base, product]


@inline
def available(day: DayArrays, work: PackingState, base: int, order: int, wants: int) -> float:
    """The most that the order can get from this base, if the first `wants` get all that they ask for."""
    product = day.orders[order].stock
    stock = work.stock[base, product] * day.offers[base, order]
    for want in work.wants[:wants]:
        stock -= want.most * (day.orders[want.order].stock == product)
    return max(min(stock, work.left[order]), 0.0)


@inline
def _covers(request: Request, order: Any) -> bool:
    return (order.ready <= request.ready_by) & (order.due >= request.due_from)


@inline
def _first_tried(request: Request, orders: int) -> int:
    return ((request.turn & 3) * orders) >> 2


@routine
def want_client(
    day: DayArrays, work: PackingState, request: Request, base: int, stop: int, wants: int
) -> int:
    """Add a want for each of the client's orders that the request covers, and give their new number."""
    place = day.places[request.place]
    orders = place.end_order - place.first_order
    start = _first_tried(request, orders)
    for nth in range(start, start + orders):
        order = place.first_order + (nth if nth < orders else nth - orders)
        most, need = available(day, work, base, order, wants), shortfall(day, work, order)
        least = need * (day.orders[order].whole and not request.split)
        if most > max(least - TINY, TINY) and _covers(request, day.orders[order]) and wants < len(work.wants):
            set_want(day, work.wants[wants], order, stop, min(need, most), most)
            work.wants[wants].least = least
            work.wants[wants].leave = request.leave * day.orders[order].exact
            wants += 1
    return wants


@inline
def set_want(day: DayArrays, want: Any, order: int, stop: int, need: float, most: float) -> None:
    want.order, want.stop, want.need, want.most, want.least, want.leave = order, stop, need, most, 0.0, 0.0
    want.worth = day.orders[order].worth


@routine
def sum_picks(day: DayArrays, work: PackingState, truck: int, first: int, end: int) -> Packing:
    """What these picks add up to. Those of one order lie together."""
    litres = met = urgent = space = kg = used = ready = stranded = need = 0.0
    due = NEVER
    for at in range(first, end):
        pick = work.picks[at]
        order = day.orders[pick.order]
        group = day.groups[day.levels[day.trucks[truck].first_level + pick.level].group]
        if at == first or pick.order != work.picks[at - 1].order:
            need = shortfall(day, work, pick.order)
        covered = min(need, pick.litres)
        litres += pick.litres
        met += covered
        urgent += covered * order.urgent
        need -= covered
        space, kg = space + pick.count * group.litres, kg + pick.litres * order.density
        used, ready, due = used + pick.count * group.code, max(ready, order.ready), min(due, order.due)
        if (
            at == end - 1 or pick.order != work.picks[at + 1].order
        ) and need + order.surplus < day.least_load - TINY:
            stranded += need * order.exact
    kg *= day.trucks[truck].max_kg < BARRED
    return Packing(litres, met, urgent, space, kg, used, ready, due, stranded, first, end - first)


@kernel
def pack_trip(day: DayArrays, work: PackingState, truck: int, wants: int, max_kg: float) -> int:
    """`pack`, on an empty truck, for wants of which only `order`, `stop` and `need` are set."""
    day, work = by_reference(day), by_reference(work)
    for want in work.wants[:wants]:
        set_want(day, want, want.order, want.stop, want.need, want.need)
    empty_truck(day, work, truck)
    return pack(day, work, truck, wants, Room(day.trucks[truck].capacity, max_kg, 0.0), 0, False)


@routine
def pack(
    day: DayArrays, work: PackingState, truck: int, wants: int, room: Room, turn: int, fill: bool
) -> int:
    """Put the first `wants`, listed stop by stop, in the `free` compartments. Gives the number of picks."""
    cells, count = work.cells, _list_cells(day, work, truck, wants, turn)
    if not count:
        return 0
    bonus = 0.5 if fill else SLIGHT
    worth, ceiling = _set_bounds(work, wants, bonus)
    ceiling = min(ceiling, worth * room.space) * (1 - 2 * SLIGHT / worth)
    best, at, nodes = 0.0, 0, 0
    cells[0].low = cells[0].high = cells[0].stop_low = 0.0
    cells[0].kg = cells[0].value = cells[0].space = 0.0
    _fill_cell(day, work, cells[0], room)
    while True:
        nodes += 1
        if _advance(day, work, at, room, bonus, worth, best):
            if at + 1 < count:
                at += 1
                _fill_cell(day, work, cells[at], room)
                continue
            value = _share_out(day, work, wants, room, bonus, False) - 2 * SLIGHT * cells[count].space
            if value > best + 1e-9:
                best = value
                for cell in cells[:count]:
                    cell.best_count = cell.count
                if value >= ceiling - 1e-9:
                    break
        while at >= 0 and cells[at].count == 0:
            at -= 1
        if at < 0 or nodes > MOST_NODES:
            break
        cells[at].count -= 1
        work.free[day.levels[cells[at].level].group] += 1
    for cell in cells[:count]:
        cell.count = cell.best_count
    _share_out(day, work, wants, room, bonus, True)
    return _list_picks(day, work, truck, wants)


@inline
def _list_cells(day: DayArrays, work: PackingState, truck: int, wants: int, turn: int) -> int:
    first, levels = day.trucks[truck].first_level, day.trucks[truck].end_level - day.trucks[truck].first_level
    count, start = 0, ((turn >> 2) * levels) >> 2
    for number in range(wants):
        want = work.wants[number]
        want.first_cell = count
        for nth in range(start, start + levels):
            level = first + (nth if nth < levels else nth - levels)
            group = day.levels[level].group
            carries = day.carries[day.groups[group].product_list, day.orders[want.order].product]
            if (
                work.free[group]
                and carries
                and day.levels[level].low <= min(want.most, work.caps[want.stop]) + TINY
            ):
                cell = work.cells[count]
                cell.want, cell.level, cell.count, cell.best_count = number, level, 0, 0
                count += 1
        want.end_cell = count
    return count


@inline
def _set_bounds(work: PackingState, wants: int, bonus: float) -> tuple[float, float]:
    """Gives the most that a litre can be worth, and the most that all can be."""
    later = worth = ceiling = in_stop = 0.0
    for number in range(wants - 1, -1, -1):
        want = work.wants[number]
        want.later = later
        if want.end_cell > want.first_cell:
            most = want.worth * want.need + bonus * (want.most if bonus > SLIGHT else want.need)
            later, in_stop, worth = later + most, in_stop + most, max(worth, want.worth + bonus)
        if number == 0 or work.wants[number - 1].stop != want.stop:
            ceiling, in_stop = ceiling + min(in_stop, worth * work.caps[want.stop]), 0.0
    return worth, ceiling


@inline
def _fill_cell(day: DayArrays, work: PackingState, cell: Any, room: Room) -> None:
    """Give the cell as many compartments as its want, its stop and the weight allow."""
    want, level = work.wants[cell.want], day.levels[cell.level]
    litres = min(want.most - cell.low, work.caps[want.stop] - cell.stop_low)
    if day.orders[want.order].density > 0:
        litres = min(litres, (room.kg - cell.kg) / day.orders[want.order].density)
    useful = (want.most - cell.high - 100 * TINY) / level.high + 1
    cell.count = int(max(min((litres + TINY) / level.low, useful, float(work.free[level.group])), 0.0))
    work.free[level.group] -= cell.count


@inline
def _advance(
    day: DayArrays, work: PackingState, at: int, room: Room, bonus: float, worth: float, best: float
) -> bool:
    """Carry the sums past this cell. False if what follows cannot be legal, or better than the best."""
    cell, after = work.cells[at], work.cells[at + 1]
    want, level = work.wants[cell.want], day.levels[cell.level]
    added = cell.count * level.low
    after.low = cell.low + added
    after.high = cell.high + cell.count * level.high
    after.stop_low = cell.stop_low + added
    after.kg, after.value = cell.kg + added * day.orders[want.order].density, cell.value
    after.space = cell.space + cell.count * day.groups[level.group].litres
    free = room.space - after.space
    reach = min(after.high + free * (at + 1 < want.end_cell), want.most)
    own = want.worth * min(reach, want.need) + bonus * reach
    so_far = want.worth * min(after.high, want.need) + bonus * min(after.high, want.most)
    gain = min(own - so_far + want.later, worth * free) * (1 - 2 * SLIGHT / worth)
    hope = cell.value + so_far + gain - 2 * SLIGHT * after.space
    if at + 1 == want.end_cell:
        if 0 < after.high < want.least - TINY:
            return False
        after.value, after.low, after.high = cell.value + own, 0.0, 0.0
        if work.wants[after.want].stop != want.stop:
            after.stop_low = 0.0
    return hope > best + 1e-9


@routine
def _share_out(
    day: DayArrays, work: PackingState, wants: int, room: Room, bonus: float, final: bool
) -> float:
    """Give each want the least that its compartments take, then more where a kg is worth the most.

    Gives the value of that, or -1 if even the least is too much.
    """
    kg, value = room.kg, 0.0
    for want in work.wants[:wants]:
        want.low = want.high = 0.0
        for cell in work.cells[want.first_cell : want.end_cell]:
            want.low += cell.count * day.levels[cell.level].low
            want.high += cell.count * day.levels[cell.level].high
        want.litres = max(want.low, want.least * (want.high > 0))
        want.high = min(want.high, want.most)
        rest = want.need - want.high
        if (
            TINY < rest < want.leave - (want.most - want.need) - TINY
            and want.need - want.leave >= want.litres - TINY
        ):
            want.high = max(want.need - want.leave, want.litres)
        kg -= want.litres * day.orders[want.order].density
    first = 0
    for end in range(1, wants + 1):
        if end == wants or work.wants[end].stop != work.wants[first].stop:
            if min(_stop_room(work, wants, work.wants[first].stop), kg) < -2 * TINY and not final:
                return -1.0
            first = end
    while True:
        chosen, gain, best = -1, 0.0, 0.0
        for number in range(wants):
            want = work.wants[number]
            if want.high > want.litres + TINY:
                density = day.orders[want.order].density if room.kg < BARRED else 0.0
                needed = want.litres < want.need - TINY
                more = min(
                    (min(want.high, want.need) if needed else want.high) - want.litres,
                    _stop_room(work, wants, want.stop),
                )
                more = min(more, kg / density) if density else more
                rate = (want.worth * needed + bonus) / (density or 1.0)
                if more > TINY and rate > best:
                    chosen, gain, best = number, more, rate
        if chosen < 0:
            break
        work.wants[chosen].litres += gain
        kg -= gain * day.orders[work.wants[chosen].order].density
    for want in work.wants[:wants]:
        met, rest = min(want.litres, want.need), want.most - want.litres
        lost = STRANDED_WORTH * (want.need - met) if rest < want.leave - TINY else 0.0
        value += want.worth * max(met - lost, 0.1 * met) + bonus * want.litres
    return value


@inline
def _stop_room(work: PackingState, wants: int, stop: int) -> float:
    room = work.caps[stop]
    for want in work.wants[:wants]:
        room -= want.litres * (want.stop == stop)
    return room


@inline
def _list_picks(day: DayArrays, work: PackingState, truck: int, wants: int) -> int:
    count = 0
    for want in work.wants[:wants]:
        more = want.litres - want.low
        for cell in work.cells[want.first_cell : want.end_cell]:
            if cell.count:
                pick, level = work.picks[count], day.levels[cell.level]
                added = min(more, cell.count * (level.high - level.low))
                pick.order = want.order
                pick.level = cell.level - day.trucks[truck].first_level
                pick.stop = want.stop
                pick.count, pick.litres = cell.count, cell.count * level.low + added
                count, more = count + 1, more - added
    return count


@inline
def request_key(day: DayArrays, work: PackingState, request: Request) -> np.uint64:
    """A hash of all that `pack_stop` reads, but for the truck, its room and the base."""
    place = day.places[request.place]
    key = np.uint64(request.place * 16 + (request.turn & 12) + request.fill * 2 + request.split)
    start = float(_first_tried(request, place.end_order - place.first_order))
    for value in (start, request.litres, request.ready_by, request.due_from, request.leave):
        key = hashed(key, value)
    for order in range(place.first_order, place.end_order):
        key = hashed(key, work.left[order])
    return key


@inline
def pack_stop(
    day: DayArrays,
    work: PackingState,
    routes: Routes,
    truck: int,
    base: int,
    trip: int,
    room: Room,
    request: Request,
    key: np.uint64,
) -> Packing:
    """The best load for one more stop on a trip, which is -1 if new. Nothing changes until `take`."""
    place = day.places[request.place]
    if place.by_base:
        key = _with_stock(day, work, base, place, key)
    elif day.trucks[truck].uniform and place.plain:
        return _pack_uniform(day, work, day.trucks[truck], min(room.space, request.litres), request)
    key = mix(hashed(hashed(key + np.uint64(day.trucks[truck].layout), room.used), room.kg))
    row = as_int(key & np.uint64(len(work.answers) - 1))
    a = work.answers[row]
    if a.key != key:
        return _pack_anew(day, work, routes, truck, base, trip, room, request, key)
    first = len(work.cells) + PICKS_KEPT * row
    return Packing(
        a.litres, a.met, a.urgent, a.space, a.kg, a.used, a.ready, a.due, a.stranded, first, as_int(a.picks)
    )


@inline
def _with_stock(day: DayArrays, work: PackingState, base: int, place: Any, key: np.uint64) -> np.uint64:
    """The key with the stock of each order's product, as far as it could run short at this stop."""
    most = 0.0
    for order in range(place.first_order, place.end_order):
        most += work.left[order]
    for order in range(place.first_order, place.end_order):
        key = hashed(key, min(work.stock[base, day.orders[order].stock], most) * day.offers[base, order])
    return key


@inline
def take(day: DayArrays, work: PackingState, packing: Packing, routes: Routes, truck: int, stop: Any) -> None:
    """Carry out the last packing at this stop, and add it to the route's loads."""
    tally = routes.tallies[truck]
    for pick in work.picks[packing.first : packing.first + packing.picks]:
        load = routes.loads[truck, tally.loads]
        load.trip, load.base, load.place = stop.trip, stop.base, stop.place
        load.order, load.level, load.count, load.litres = pick.order, pick.level, pick.count, pick.litres
        work.left[pick.order] -= pick.litres
        work.stock[stop.base, day.orders[pick.order].stock] -= pick.litres
        tally.loads += 1


@inline
def _pack_uniform(day: DayArrays, work: PackingState, limits: Any, most: float, request: Request) -> Packing:
    """The common case, where greed is best: equal compartments that must be full, and plain orders."""
    group, place = day.groups[limits.first_group], day.places[request.place]
    carries, orders = day.carries[group.product_list], place.end_order - place.first_order
    share, start = 1 / group.litres, _first_tried(request, orders)
    free = int((most + TINY) * share)
    used, picks, ready, due, stranded = 0, 0, 0.0, NEVER, 0.0
    for nth in range(start, start + orders):
        order = np.uint32(place.first_order + (nth if nth < orders else nth - orders))
        fits = _covers(request, day.orders[order]) & carries[np.uint32(day.orders[order].product)]
        count = min(int((work.left[order] + TINY) * share), free - used) * fits
        pick = work.picks[np.uint32(picks)]
        pick.order, pick.level, pick.count, pick.litres = order, 0, count, count * group.litres
        used, picks = used + count, picks + (count > 0)
        ready = max(ready, day.orders[order].ready * (count > 0))
        due = min(due, day.orders[order].due if count else NEVER)
        rest = work.left[order] - pick.litres
        stranded += rest * (count > 0) * (rest < day.least_load - TINY) * day.orders[order].exact
    litres = used * group.litres
    return Packing(litres, litres, 0.0, litres, 0.0, used * group.code, ready, due, stranded, 0, picks)


@routine
def _pack_anew(
    day: DayArrays,
    work: PackingState,
    routes: Routes,
    truck: int,
    base: int,
    trip: int,
    room: Room,
    request: Request,
    key: np.uint64,
) -> Packing:
    empty_truck(day, work, truck)
    for load in routes.loads[truck, : routes.tallies[truck].loads]:
        if load.trip == trip:
            work.free[day.levels[day.trucks[truck].first_level + load.level].group] -= load.count
    work.caps[0] = request.litres
    wants = want_client(day, work, request, base, 0, 0)
    p = sum_picks(day, work, truck, 0, pack(day, work, truck, wants, room, request.turn, request.fill))
    if p.picks <= PICKS_KEPT:
        row = np.int64(key & np.uint64(len(work.answers) - 1))
        a = work.answers[row]
        a.key, a.litres, a.met, a.urgent, a.space, a.kg = key, p.litres, p.met, p.urgent, p.space, p.kg
        a.used, a.ready, a.due, a.stranded, a.picks = p.used, p.ready, p.due, p.stranded, p.picks
        for nth in range(p.picks):
            work.picks[len(work.cells) + PICKS_KEPT * row + nth] = work.picks[nth]
    return p
