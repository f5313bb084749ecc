"""Slips in limits and prices: the largest truck, weights, bays, stock, costs, shares and the tariff."""

import math
from collections import Counter
from collections.abc import Iterator

from brvrp.analysis.slips.hours import base_path
from brvrp.io.sheets.numbers import LEAST_LITRES
from brvrp.io.sheets.words import listed
from brvrp.model import Day, Fault, Order, Scenario
from brvrp.model.day import admits
from brvrp.text import Text

LEAST_REAL = 100
"""A truck's litres or kg below this were probably meant in m³ or in tonnes."""
DENSITIES = (0.45, 1.5)
"""Kg a litre, from cooking gas to beyond any fuel or additive."""


def slips(scenario: Scenario) -> Iterator[Fault]:
    for find in (_largest_trucks, _weights, _bays, _supply, _costs, _shares, tariff_slips):
        yield from find(scenario)


def _largest_trucks(scenario: Scenario) -> Iterator[Fault]:
    smallest = min((truck.capacity for truck in scenario.trucks), default=LEAST_REAL)
    ordering = {order.client for order in scenario.orders}
    for index, client in enumerate(scenario.clients):
        if (limit := client.max_truck_litres) is None or limit >= smallest:
            continue
        if limit == 0:
            cause = Text(
                "0 bars every truck; for no limit, leave it empty",
                "0 proíbe todos os caminhões; se não há limite, deixe em branco",
            )
        elif limit < LEAST_REAL:
            cause = Text.of(
                "{n:g} L bars every truck, and is probably m³; if so, write {n:g} m³",
                "{n:g} L proíbe todos os caminhões, e deve ser m³; se for, escreva {n:g} m³",
                n=limit,
            )
        elif client.id in ordering:
            cause = Text.of(
                "{n:,.12g} L bars every truck: the smallest holds {smallest:,.12g} L",
                "{n:,.12g} L proíbe todos os caminhões: o menor leva {smallest:,.12g} L",
                n=limit,
                smallest=smallest,
            )
        else:
            continue
        yield Fault(cause, ("clients", index, "max_truck_litres"))


def _weights(scenario: Scenario) -> Iterator[Fault]:
    for index, truck in enumerate(scenario.trucks):
        if truck.max_kg is not None and truck.max_kg < min(LEAST_REAL, truck.capacity / 10):
            cause = Text.of(
                "a load of only {n:g} kg; if these are tonnes, write {kg:.0f}; for no limit, leave it empty",
                "uma carga de só {n:g} kg; se forem toneladas, escreva {kg:.0f}; sem limite, deixe em branco",
                n=truck.max_kg,
                kg=1000 * truck.max_kg,
            )
            yield Fault(cause, ("trucks", index, "max_kg"))
    for product, density in (scenario.densities or {}).items():
        if not DENSITIES[0] <= density <= DENSITIES[1]:
            cause = Text.of(
                "no fuel weighs {n:g} kg a litre; diesel weighs about 0.84",
                "nenhum combustível pesa {n:g} kg por litro; o diesel pesa cerca de 0,84",
                n=density,
            )
            yield Fault(cause, ("densities", product))


def _suppliers(scenario: Scenario) -> list[tuple[Order, list[int]]]:
    """Each order, with the numbers of the bases that it and its client allow."""
    clients, bases = {client.id: client for client in scenario.clients}, list(enumerate(scenario.bases))
    return [
        (o, [n for n, b in bases if admits(o, b) and admits(clients[o.client], b)]) for o in scenario.orders
    ]


def _bays(scenario: Scenario) -> Iterator[Fault]:
    """Against the orders that no other base may supply."""
    day, suppliers = Day(scenario), _suppliers(scenario)
    for index, base in enumerate(scenario.bases):
        if not (base.bays and base.hours and scenario.trucks):
            continue
        pace = min(day.loading_minutes(truck, base) / truck.capacity for truck in scenario.trucks)
        demand = sum(order.litres for order, own in suppliers if own == [index])
        if demand * pace > (minutes := base.bays * (base.hours[1] - base.hours[0])):
            cause = Text.of(
                "{bays} bay(s) load at most {most:,.0f} L while the base is open, of {n:,.0f} L ordered",
                "{bays} baia(s) carregam no máximo {most:,.0f} L no horário da base, de {n:,.0f} L pedidos",
                bays=base.bays,
                most=minutes / pace,
                n=demand,
            )
            yield Fault(cause, base_path(scenario, index, "bays"))


def _supply(scenario: Scenario) -> Iterator[Fault]:
    demand: Counter[str] = Counter()
    for index, (order, own) in enumerate(_suppliers(scenario)):
        demand.update({order.product: order.litres})
        if order.litres and not own:
            cause = Text(
                "no base is allowed by both this order and its client; for any base, leave it empty",
                "nenhuma base é aceita por este pedido e pelo cliente; para qualquer base, deixe em branco",
            )
            yield Fault(cause, ("orders", index, "bases"))
    for product, litres in demand.items():
        stocks = [(base.stock or {}).get(product, math.inf) for base in scenario.bases]
        if sum(stocks) < litres:
            cause = Text.of(
                "there are {stock:,.0f} L of {product} in stock in all, and {n:,.0f} L are ordered",
                "há ao todo {stock:,.0f} L de {product} em estoque, e os pedidos somam {n:,.0f} L",
                stock=sum(stocks),
                product=product,
                n=litres,
            )
            yield Fault(cause, ("bases", 0, "stock", product))
        for index, stock in enumerate(stocks):
            if 0 < stock < min(LEAST_LITRES, scenario.unit_litres / 10):
                cause = Text.of(
                    "a stock of only {n:g} L; if these are m³, write {n:g} m³",
                    "um estoque de só {n:g} L; se forem m³, escreva {n:g} m³",
                    n=stock,
                )
                yield Fault(cause, ("bases", index, "stock", product))


def _costs(scenario: Scenario) -> Iterator[Fault]:
    working = {index: truck for index, truck in enumerate(scenario.trucks) if truck.max_trips != 0}
    free = {index: truck.id for index, truck in working.items() if truck.cost is None}
    if 0 < len(free) < len(working):
        cause = Text.of(
            "other trucks have costs, so these count as free: {ids}",
            "outros caminhões têm custos, então estes contam como gratuitos: {ids}",
            ids=listed(free.values()),
        )
        yield Fault(cause, ("trucks", min(free), "cost"))


def _shares(scenario: Scenario) -> Iterator[Fault]:
    if not scenario.shares or not scenario.trucks:
        return
    carriers = {truck.carrier or "" for truck in scenario.trucks if truck.max_trips != 0}
    for carrier in sorted(scenario.shares.keys() - carriers):
        cause = Text.of(
            "'{name}' is due a share of the work, and has no truck today",
            "'{name}' tem direito a uma cota do trabalho, e não tem caminhão hoje",
            name=carrier,
        )
        yield Fault(cause, ("shares", carrier))
    if without := sorted(carriers - scenario.shares.keys()):
        cause = Text.of(
            "these carriers have no share, so they are due no work: {names}",
            "estas transportadoras não têm cota, então nenhum trabalho lhes cabe: {names}",
            names=listed(f"'{name}'" for name in without),
        )
        yield Fault(cause, ("shares",))


def tariff_slips(scenario: Scenario) -> Iterator[Fault]:
    if not scenario.tariff or not scenario.trucks:
        return
    day, ordering = Day(scenario), {order.client for order in scenario.orders}
    carriers = {truck.carrier or "" for truck in scenario.trucks}
    if unknown := sorted({band.carrier for band in scenario.tariff} - carriers - {""}):
        cause = Text.of(
            "the tariff has bands for {names}, and no truck has that carrier; check the spelling",
            "a tarifa tem faixas para {names}, e nenhum caminhão é dessa transportadora; confira a grafia",
            names=listed(f"'{name}'" for name in unknown),
        )
        yield Fault(cause, ("tariff",))
    if unpaid := sorted(name for name in carriers if not scenario.bands_of(name)):
        cause = Text.of(
            "these carriers have no tariff, so their trips get no price: {names}",
            "estas transportadoras não têm tarifa, então suas viagens ficam sem preço: {names}",
            names=listed(f"'{name}'" for name in unpaid),
        )
        yield Fault(cause, ("tariff",))
    end = min((bands[-1].end for bands in map(scenario.bands_of, carriers) if bands), default=math.inf)
    if far := [c.id for c in scenario.clients if c.id in ordering and round(day.base_km(c) or 0, 6) > end]:
        cause = Text.of(
            "a tariff ends at {km:,g} km, so a trip to these clients may get no price: {ids}",
            "uma tarifa termina em {km:,g} km, então uma viagem a estes clientes pode ficar sem preço: {ids}",
            km=end,
            ids=listed(far),
        )
        yield Fault(cause, ("tariff",))
