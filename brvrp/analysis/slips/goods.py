"""Slips in volumes, products and the words that must match between tables."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.numbers import LEAST_LITRES
from brvrp.io.sheets.words import fold
from brvrp.model import Fault, Scenario
from brvrp.model.faults import FieldPath
from brvrp.text import Text


def slips(scenario: Scenario) -> Iterator[Fault]:
    yield from _spellings(scenario)
    yield from _unknown_words(scenario)
    yield from _tiny_compartments(scenario)
    yield from _overflows(scenario)
    if scenario.trucks:
        yield from _misfits(scenario)


def _mentions(scenario: Scenario) -> Iterator[tuple[str, str, FieldPath]]:
    """Each word that is matched by its spelling: its kind, itself and its place."""
    for index, order in enumerate(scenario.orders):
        yield "product", order.product, ("orders", index, "product")
    for index, base in enumerate(scenario.bases):
        yield from (("product", product, ("bases", index, "stock", product)) for product in base.stock or ())
    for index, truck in enumerate(scenario.trucks):
        products = dict.fromkeys(p for part in truck.compartments for p in part.products or ())
        yield from (("product", product, ("trucks", index, "compartments")) for product in products)
        yield from (("feature", feature, ("trucks", index, "features")) for feature in truck.features)
        if truck.carrier:
            yield "carrier", truck.carrier, ("trucks", index, "carrier")
    for index, client in enumerate(scenario.clients):
        yield from (("feature", feature, ("clients", index, "requires")) for feature in client.requires)


def _gist(word: str) -> str:
    """Equal for `Diesel S-10` and `DIESEL S10`, and for a long word with letters swapped or doubled."""
    letters = fold(word).replace(" ", "")
    return re.sub(
        r"[^\W\d]{5,}", lambda run: run[0][0] + "".join(sorted(re.sub(r"(.)\1", r"\1", run[0]))), letters
    )


def _spellings(scenario: Scenario) -> Iterator[Fault]:
    mentions = list(_mentions(scenario))
    usual: dict[tuple[str, str], str] = {}
    first = {(kind, word): path for kind, word, path in reversed(mentions)}
    for (kind, word), count in Counter((kind, word) for kind, word, _ in mentions).most_common():
        if (other := usual.setdefault((kind, _gist(word) or word), word)) != word:
            cause = Text.of(
                "'{word}' ({count}×) and '{other}' look like one name spelt two ways, and count as two",
                "'{word}' ({count}×) e '{other}' parecem o mesmo nome com duas grafias, e contam como dois",
                word=word,
                count=count,
                other=other,
            )
            yield Fault(cause, first[kind, word])


def _unknown_words(scenario: Scenario) -> Iterator[Fault]:
    """A feature that no truck has, or a ban that misses its truck by the spelling. Each is told once."""
    told = {feature for truck in scenario.trucks for feature in truck.features}
    ids = {truck.id for truck in scenario.trucks}
    alike = {_id_gist(id): id for id in ids}
    for index, client in enumerate(scenario.clients):
        for feature in sorted(set(client.requires) - told):
            told.add(feature)
            cause = Text.of("no truck has '{word}'", "nenhum caminhão tem '{word}'", word=feature)
            yield Fault(cause, ("clients", index, "requires"))
        for id in sorted(set(client.banned_trucks) - ids):
            if meant := alike.get(_id_gist(id)):
                cause = Text.of(
                    "no truck is called '{id}', so '{meant}' is not banned",
                    "nenhum caminhão se chama '{id}', então '{meant}' não está proibido",
                    id=id,
                    meant=meant,
                )
                yield Fault(cause, ("clients", index, "banned_trucks"))


def _id_gist(id: str) -> str:
    return re.sub(r"(?<!\d)0+", "", fold(id).replace(" ", ""))


def _tiny_compartments(scenario: Scenario) -> Iterator[Fault]:
    for index, truck in enumerate(scenario.trucks):
        least = min(litres for part in truck.compartments for litres in (part.litres, *part.marks))
        if least < min(LEAST_LITRES, scenario.unit_litres / 10):
            cause = Text.of(
                "a compartment or mark of only {litres:,.12g} L; if these are m³, say so in the header",
                "um compartimento ou seta de só {litres:,.12g} L; se forem m³, diga isso no cabeçalho",
                litres=least,
            )
            yield Fault(cause, ("trucks", index, "compartments"))


def _storage(tanks: Mapping[str, float], product: str) -> float:
    """That of the product; failing it, that of its kind, such as any diesel; failing that, all there is."""
    fuels = {name: fuel_of(name) or fold(name) for name in (*tanks, product)}
    same = sum(litres for name, litres in tanks.items() if fuels[name] == fuels[product])
    kind = sum(litres for name, litres in tanks.items() if fuels[name][:6] == fuels[product][:6])
    return same or kind or sum(tanks.values())


def _overflows(scenario: Scenario) -> Iterator[Fault]:
    """Several orders of one product go into the same tanks."""
    tanks = {client.id: client.tanks for client in scenario.clients if client.tanks}
    ordered: dict[tuple[str, str], list[int]] = {}
    for index, order in enumerate(scenario.orders):
        if order.client in tanks:
            ordered.setdefault((order.client, order.product), []).append(index)
    for (client, product), indexes in ordered.items():
        litres = sum(scenario.orders[index].litres for index in indexes)
        if litres > (room := _storage(tanks[client], product)):
            cause = Text.of(
                "{client} orders {litres:,.0f} L of {product}, and its tanks hold only {room:,.0f} L",
                "{client} pede {litres:,.0f} L de {product}, e nos seus tanques só cabem {room:,.0f} L",
                client=client,
                litres=litres,
                product=product,
                room=room,
            )
            yield Fault(cause, ("orders", indexes[0], "litres"))


def _misfits(scenario: Scenario) -> Iterator[Fault]:
    parts = {part for truck in scenario.trucks for part in truck.compartments}
    products = {order.product for order in scenario.orders}
    uncarried = {product for product in products if not any(part.carries(product) for part in parts)}
    fleet = sum(truck.capacity for truck in scenario.trucks)
    for index, order in enumerate(scenario.orders):
        if order.product in uncarried:
            uncarried.remove(order.product)
            cause = Text.of(
                "no compartment carries '{p}'", "nenhum compartimento leva '{p}'", p=order.product
            )
            yield Fault(cause, ("orders", index, "product"))
        elif 0 < order.litres < min(LEAST_LITRES, scenario.unit_litres / 10):
            cause = Text.of(
                "an order of only {n:g} L; if these are m³, write {n:g} m³",
                "um pedido de só {n:g} L; se forem m³, escreva {n:g} m³",
                n=order.litres,
            )
            yield Fault(cause, ("orders", index, "litres"))
        elif order.most_litres > 10 * fleet:
            cause = Text.of(
                "{litres:,.0f} L is over ten times what the whole fleet holds",
                "{litres:,.0f} L é mais de dez vezes o que cabe na frota inteira",
                litres=order.most_litres,
            )
            yield Fault(cause, ("orders", index, "litres" if order.litres > 10 * fleet else "up_to"))
