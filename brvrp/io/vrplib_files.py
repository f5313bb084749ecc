"""VRPLIB instances as scenarios.

A vehicle is a truck with many compartments of one unit, and a client has one order and allows one visit.
Travel time equals distance. Place n is node n + 1, as in a solution file, and the depots come first. A
vehicle loads only at its own.
"""

from pathlib import Path
from typing import Any, Literal

import numpy as np

from brvrp.io.files import read_file
from brvrp.io.vrplib_text import Part, split
from brvrp.model import STUDY, Compartment, Fault, InputError, Scenario
from brvrp.model.scenario import MAX_BASES, MAX_CLIENTS, MAX_COMPARTMENTS, MAX_TRUCKS
from brvrp.text import Text

Rounding = Literal["exact", "dimacs", "nearest"]

SCALES = {"exact": 1000, "dimacs": 10, "nearest": 1}
"""Distances are whole numbers once multiplied by this, and so is a solution's cost."""

SETTINGS = STUDY.with_options(preset="C2", objective="distance", weights={"unmet": 1e6})
"""The benchmarks' problem: serve everyone in the least distance, with no hop limit or cut factor."""

_TYPES = {
    "CVRP", "ACVRP", "VRPTW", "CVRPTW", "HFVRP", "MTVRP", "MTVRPTW", "MTVRPTWR", "SDVRP", "SDVRPTW", "MDVRP",
    "MDVRPTW",
}  # fmt: skip
_FIELDS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
_EITHER = {"CAPACITY", "SERVICE_TIME", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_RELOADS"}
_SECTIONS = {
    "NODE_COORD", "EDGE_WEIGHT", "DEMAND", "TIME_WINDOW", "RELEASE_TIME", "DEPOT",
    "VEHICLES_ALLOWED_CLIENTS", "VEHICLES_DEPOT", "VEHICLES_RELOAD_DEPOT",
}  # fmt: skip
_SUPPORTED = _FIELDS | _EITHER | {f"{name}_SECTION" for name in _EITHER | _SECTIONS}
_UNSUPPORTED = Text("is not supported", "não é suportado")


def read_instance(path: str | Path, rounding: Rounding = "exact") -> Scenario:
    """Read a .vrp file. Whatever the product cannot honour is refused by name."""
    try:
        parts = split(read_file(path).text())
        if unknown := [part for name, part in parts.items() if name not in _SUPPORTED]:
            raise InputError(Fault(_UNSUPPORTED, (part.name,), row=part.line) for part in unknown)
        return Scenario.parse(_Instance(parts).scenario(Path(path).stem, rounding))
    except InputError as error:
        raise error.in_file(path) from None


class _Instance:
    def __init__(self, parts: dict[str, Part]) -> None:
        self.parts = parts
        self.choice("TYPE", _TYPES)
        self.nodes = self.count("DIMENSION", MAX_CLIENTS + 1)
        unlimited = min(self.nodes, MAX_TRUCKS)
        self.vehicles = self.count("VEHICLES", MAX_TRUCKS) if "VEHICLES" in parts else unlimited
        depot = parts.get("DEPOT_SECTION")
        depots = [node for _, row in depot.rows for node in row if node != -1] if depot else [1]
        self.depots, most = len(depots), min(MAX_BASES, self.nodes)
        if depot and (depots != [*range(1, self.depots + 1)] or not 1 <= self.depots <= most):
            words = ("must list the first nodes, at most {n}", "deve listar os primeiros nós, no máximo {n}")
            raise depot.fault(*words, n=most)

    def scenario(self, name: str, rounding: Rounding) -> dict[str, Any]:
        points, km = self.geometry(rounding)
        windows, service = self.table("TIME_WINDOW_SECTION", 2), self.column("SERVICE_TIME", self.nodes)
        demand, ready = self.demands(), self.table("RELEASE_TIME_SECTION", 1)
        if any(service[: self.depots]) and (part := self.parts.get("SERVICE_TIME_SECTION")):
            raise part.fault("service at the depot is not supported", "não há suporte a serviço no depósito")
        bans, clients = self.bans(), range(self.depots, self.nodes)
        return {
            "name": self.parts["NAME"].value if "NAME" in self.parts else name,
            "unit_litres": 1,
            "bases": [{"id": str(n), **points[n], "hours": windows.get(n)} for n in range(self.depots)],
            "travel": {"km": km.tolist(), "speed_kmh": 60},
            "clients": [
                {"id": str(n), **points[n], "window": windows.get(n), "stop_minutes": service[n]}
                | {"single_visit": True, "banned_trucks": bans[n]}
                for n in clients
            ],
            "orders": [
                {"id": str(n), "client": str(n), "product": "goods", "litres": demand[n]}
                | {"ready": ready.get(n, [0])[0]}
                for n in clients
            ],
            "trucks": self.trucks(demand),
        }

    def need(self, name: str) -> Part:
        if name not in self.parts:
            raise InputError([Fault(Text("is required", "é obrigatório"), (name,))])
        return self.parts[name]

    def choice(self, name: str, supported: set[str]) -> None:
        if (part := self.parts.get(name)) and part.value.upper() not in supported:
            raise part.fault("{value} is not supported", "não há suporte a {value}", value=part.value)

    def count(self, name: str, most: int) -> int:
        part = self.need(name)
        if part.number() not in range(1, most + 1):
            raise part.fault(
                "must be a whole number from 1 to {n:,}", "deve ser um inteiro de 1 a {n:,}", n=most
            )
        return int(part.number())

    def table(self, name: str, width: int) -> dict[int, list[float]]:
        return self.parts[name].by_number(self.nodes, width) if name in self.parts else {}

    def column(self, name: str, count: int) -> list[Any]:
        """A value for each node or vehicle, given once for all or in a section; else `None`."""
        if part := self.parts.get(f"{name}_SECTION"):
            if name in self.parts:
                raise part.fault("is given twice", "aparece duas vezes")
            return [values[0] for _, values in sorted(part.by_number(count, 1).items())]
        return [self.parts[name].number() if name in self.parts else None] * count

    def demands(self) -> dict[int, int]:
        part = self.need("DEMAND_SECTION")
        rows = part.by_number(self.nodes, 1)
        for line, (node, demand) in part.rows:
            if demand != int(demand) or (demand <= 0 if node > self.depots else demand != 0):
                raise part.fault(
                    "must be a whole number above 0 at a client, and 0 at the depot",
                    "deve ser um inteiro maior que 0 no cliente, e 0 no depósito",
                    line,
                )
        return {node: int(values[0]) for node, values in rows.items()}

    def geometry(self, rounding: Rounding) -> tuple[list[dict[str, float]], np.ndarray]:
        """Positions for the maps, within a degree of (0, 0), and the rounded distances."""
        self.choice("EDGE_WEIGHT_TYPE", {"EUC_2D", "EXPLICIT"})
        explicit = self.need("EDGE_WEIGHT_TYPE").value.upper() == "EXPLICIT"
        if not explicit:
            self.need("NODE_COORD_SECTION")
            if part := self.parts.get("EDGE_WEIGHT_SECTION"):
                raise part.fault("needs EDGE_WEIGHT_TYPE: EXPLICIT", "pede EDGE_WEIGHT_TYPE: EXPLICIT")
        given = self.table("NODE_COORD_SECTION", 2)
        x, y = np.array([given.get(node, (0.0, 0.0)) for node in range(self.nodes)]).T
        km = self.matrix() if explicit else np.sqrt((x - x[:, None]) ** 2 + (y - y[:, None]) ** 2)
        whole = np.floor(km * 10 + 1e-9) if rounding == "dimacs" else np.floor(km * SCALES[rounding] + 0.5)
        width = max(np.ptp(x), np.ptp(y), 1e-9)
        points = [{"lon": (a - x[0]) / width, "lat": (b - y[0]) / width} for a, b in zip(x, y, strict=True)]
        return points, whole / SCALES[rounding]

    def matrix(self) -> np.ndarray:
        self.choice("EDGE_WEIGHT_FORMAT", {"FULL_MATRIX", "LOWER_ROW"})
        full, part = (
            self.need("EDGE_WEIGHT_FORMAT").value.upper() == "FULL_MATRIX",
            self.need("EDGE_WEIGHT_SECTION"),
        )
        km = np.zeros((self.nodes, self.nodes))
        cells = np.ones(km.shape, bool) if full else np.tri(self.nodes, k=-1, dtype=bool)
        values = [value for _, row in part.rows for value in row]
        if len(values) != cells.sum():
            words = ("has {got} values, and needs {count}", "tem {got} valores e precisa de {count}")
            raise part.fault(*words, got=len(values), count=int(cells.sum()))
        km[cells] = values
        return km if full else km + km.T

    def bans(self) -> list[list[str]]:
        """For each node, the vehicles that may not go there."""
        part = self.parts.get("VEHICLES_ALLOWED_CLIENTS_SECTION")
        allowed = {v: set(nodes) for v, nodes in part.by_number(self.vehicles, None).items()} if part else {}
        return [[str(v + 1) for v in allowed if node + 1 not in allowed[v]] for node in range(self.nodes)]

    def homes(self) -> list[int]:
        """Each vehicle's depot, counted from 0."""
        if not (part := self.parts.get("VEHICLES_DEPOT_SECTION")):
            return [0] * self.vehicles
        rows = part.by_number(self.vehicles, 1)
        for line, (_, depot) in part.rows:
            if depot not in range(1, self.depots + 1):
                raise part.fault("{n:g} is not a depot", "{n:g} não é um depósito", line, n=depot)
        return [int(rows[vehicle][0]) - 1 for vehicle in range(self.vehicles)]

    def trucks(self, demand: dict[int, int]) -> list[dict[str, Any]]:
        part = self.parts.get("CAPACITY_SECTION") or self.need("CAPACITY")
        capacities = self.column("CAPACITY", self.vehicles)
        unit = int(np.gcd.reduce(list(demand.values()))) or 1
        if not all(1 <= capacity // unit <= MAX_COMPARTMENTS for capacity in capacities):
            words = ("must be from {low:,} to {high:,}", "deve ficar entre {low:,} e {high:,}")
            raise part.fault(*words, low=unit, high=unit * MAX_COMPARTMENTS)
        homes, section = self.homes(), self.parts.get("VEHICLES_RELOAD_DEPOT_SECTION")
        depots = section.by_number(self.vehicles, None, whole=False) if section else {}
        if section and any(depot != homes[v] + 1 for v, row in depots.items() for depot in row):
            raise section.fault(
                "a vehicle can reload only at its own depot", "o veículo só recarrega no seu depósito"
            )
        longest = self.column("VEHICLES_MAX_DURATION", self.vehicles)
        trips = [n if n is None else n + 1 for n in self.column("VEHICLES_MAX_RELOADS", self.vehicles)]
        compartment = Compartment(litres=unit)
        return [
            {"id": str(v + 1), "compartments": [compartment] * int(capacities[v] // unit)}
            | {"max_minutes": longest[v], "max_trips": trips[v] if depots.get(v) else 1}
            | ({"home": str(homes[v]), "bases": [str(homes[v])]} if self.depots > 1 else {})
            for v in range(self.vehicles)
        ]
