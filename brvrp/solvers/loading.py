"""Chooses which free compartments take which of a client's orders."""

from typing import NamedTuple

import numpy as np

from brvrp.solvers.arrays import TINY, DayArrays, record
from brvrp.solvers.jit import inline, routine

MOST_TRIES = 40
"""Packings looked at for one stop. The first is the greedy one, and is nearly always perfect."""

CELL = record("litres space order_space", "order group count best_count")


class Bay(NamedTuple):
    """The loading bay's working memory."""

    left: np.ndarray
    """Litres of each order not yet planned."""
    free: np.ndarray
    """Empty compartments of each group, on the trip being loaded."""
    cells: np.ndarray
    """One for each pair of an order and a group that could carry it."""


class Packing(NamedTuple):
    """`litres` in compartments that add up to `space`. The first `cells` of the bay say which."""

    litres: float
    space: float
    ready: float
    cells: int


def new_bay(day: DayArrays) -> Bay:
    orders = (day.places["end_order"] - day.places["first_order"]).max()
    groups = (day.trucks["end_group"] - day.trucks["first_group"]).max(initial=0)
    cells = np.zeros(int(orders) * int(groups) + 1, CELL)
    return Bay(day.orders["litres"].copy(), day.groups["count"].copy(), cells)


@inline
def empty_truck(day: DayArrays, bay: Bay, truck: int) -> None:
    for group in range(day.trucks[truck].first_group, day.trucks[truck].end_group):
        bay.free[group] = day.groups[group].count


@inline
def pack(
    day: DayArrays, bay: Bay, truck: int, place: int, most: float, ready_by: float, turn: int
) -> Packing:
    """Load as much as can be, up to `most` litres, of the client's orders that are ready by then.

    `turn` rotates the order in which orders and groups are tried. Nothing changes until `take`.
    """
    if day.trucks[truck].end_group - day.trucks[truck].first_group == 1 and day.min_fill == 1:
        return _pack_alike(day, bay, day.trucks[truck].first_group, place, most, ready_by, turn)
    return _pack_mixed(day, bay, truck, place, most, ready_by, turn)


@inline
def take(
    day: DayArrays, bay: Bay, packing: Packing, loads: np.ndarray, count: int, trip: int, place: int
) -> int:
    """Carry out the last packing, and add it to the `count` loads of a route. Returns their new count."""
    rest = packing.litres
    for at in range(packing.cells):
        cell = bay.cells[at]
        if cell.best_count:
            load = loads[count]
            load.trip, load.place, load.order, load.group = trip, place, cell.order, cell.group
            load.count = cell.best_count
            load.litres = min(cell.best_count * day.groups[cell.group].litres, bay.left[cell.order], rest)
            rest -= load.litres
            bay.left[cell.order] -= load.litres
            bay.free[cell.group] -= cell.best_count
            count += 1
    return count


@inline
def _pack_alike(
    day: DayArrays, bay: Bay, group: int, place: int, most: float, ready_by: float, turn: int
) -> Packing:
    """The common case, where greed is best: equal compartments that must be full."""
    size, carries = day.groups[group].litres, day.carries[day.groups[group].product_list]
    first, orders = day.places[place].first_order, day.places[place].end_order - day.places[place].first_order
    share, start = 1 / size, ((turn & 255) * orders) >> 8
    free = int(min((most + TINY) * share, float(bay.free[group])))
    used, cells, ready = 0, 0, 0.0
    for nth in range(start, start + orders):
        order, cell = np.uint32(first + (nth if nth < orders else nth - orders)), bay.cells[np.uint32(cells)]
        fits = (day.orders[order].ready <= ready_by) & carries[np.uint32(day.orders[order].product)]
        count = min(int((bay.left[order] + TINY) * share), free - used) * fits
        cell.order, cell.group, cell.best_count = order, group, count
        used, cells = used + count, cells + (count > 0)
        ready = max(ready, day.orders[order].ready * (count > 0))
    return Packing(used * size, used * size, ready, cells)


@routine
def _pack_mixed(
    day: DayArrays, bay: Bay, truck: int, place: int, most: float, ready_by: float, turn: int
) -> Packing:
    cells = _list_cells(day, bay, truck, place, ready_by, turn)
    litres, space = _descend(day, bay, 0, cells, most)
    for at in range(cells):
        bay.cells[at].best_count = bay.cells[at].count
    if litres < most - TINY or space > litres + TINY:
        litres, space = _backtrack(day, bay, cells, most, litres, space)
    ready = 0.0
    for at in range(cells):
        cell = bay.cells[at]
        bay.free[cell.group] += cell.count
        if cell.best_count:
            ready = max(ready, day.orders[cell.order].ready)
    return Packing(litres, space, ready, cells)


@inline
def _list_cells(day: DayArrays, bay: Bay, truck: int, place: int, ready_by: float, turn: int) -> int:
    first_order, first_group = day.places[place].first_order, day.trucks[truck].first_group
    orders, groups = day.places[place].end_order - first_order, day.trucks[truck].end_group - first_group
    order_turn, group_turn = ((turn & 255) * orders) >> 8, ((turn >> 8) * groups) >> 8
    cells = 0
    for nth_order in range(order_turn, order_turn + orders):
        order = first_order + (nth_order if nth_order < orders else nth_order - orders)
        if bay.left[order] <= TINY or day.orders[order].ready > ready_by:
            continue
        for nth_group in range(group_turn, group_turn + groups):
            group = first_group + (nth_group if nth_group < groups else nth_group - groups)
            if bay.free[group] and day.carries[day.groups[group].product_list, day.orders[order].product]:
                bay.cells[cells].order, bay.cells[cells].group = order, group
                cells += 1
    return cells


@inline
def _descend(day: DayArrays, bay: Bay, first: int, cells: int, most: float) -> tuple[float, float]:
    """Fill the cells from `first` on greedily. Gives the litres and the space of the whole packing."""
    litres = space = order_space = 0.0
    if first:
        cell = bay.cells[first - 1]
        added = cell.count * day.groups[cell.group].litres
        litres, space, order_space = cell.litres, cell.space + added, cell.order_space + added
    for at in range(first, cells):
        cell = bay.cells[at]
        if at and cell.order != bay.cells[at - 1].order:
            litres += min(order_space, bay.left[bay.cells[at - 1].order], most - litres)
            order_space = 0.0
        cell.litres, cell.space, cell.order_space = litres, space, order_space
        wanted, size = min(bay.left[cell.order], most - litres), day.groups[cell.group].litres
        count = min((wanted - order_space + TINY) / size, float(bay.free[cell.group]))
        cell.count = int(max(count, 0.0))
        if day.min_fill < 1 and cell.count < bay.free[cell.group]:
            full = order_space + cell.count * size
            if full < wanted - 100 * TINY and day.min_fill * (full + size) <= wanted + TINY:
                cell.count += 1
        bay.free[cell.group] -= cell.count
        space += cell.count * size
        order_space += cell.count * size
    if cells:
        litres += min(order_space, bay.left[bay.cells[cells - 1].order], most - litres)
    return litres, space


@inline
def _backtrack(
    day: DayArrays, bay: Bay, cells: int, most: float, litres: float, space: float
) -> tuple[float, float]:
    """Look for a packing with more litres, or with as many in less space."""
    for _ in range(MOST_TRIES):
        at = cells - 2
        while at >= 0 and bay.cells[at].count == 0:
            at -= 1
        if at < 0:
            break
        for later in range(at + 1, cells):
            bay.free[bay.cells[later].group] += bay.cells[later].count
        bay.cells[at].count -= 1
        bay.free[bay.cells[at].group] += 1
        new_litres, new_space = _descend(day, bay, at + 1, cells, most)
        if new_litres > litres + TINY or (new_litres > litres - TINY and new_space < space - TINY):
            litres, space = new_litres, new_space
            for cell in range(cells):
                bay.cells[cell].best_count = bay.cells[cell].count
            if litres >= most - TINY and space <= litres + TINY:
                break
    return litres, space
