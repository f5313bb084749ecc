"""Talks to an OSRM server that the user names. There is no default one, and none is taken from a file.

OSRM takes longitude first and answers in metres and seconds. Outside this module, points are (lat, lon).
"""

import re
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote_to_bytes, urlsplit

from pydantic import BaseModel, FiniteFloat, ValidationError

from brvrp.model import InputError

if TYPE_CHECKING:
    from requests import Response

Point = tuple[float, float]
Login = tuple[bytes, bytes]
Cells = list[list[float | None]]

PASSING_FAULTS = (408, 429, 500, 502, 503, 504)
FIRST_PAUSE_SECONDS = 0.5
"""Before the first retry. It doubles with each."""


class TooBig(InputError):
    """The server takes fewer points in one request."""


class _Waypoint(BaseModel):
    distance: FiniteFloat = 0


class _Line(BaseModel):
    coordinates: list[tuple[FiniteFloat, FiniteFloat]]


class _Route(BaseModel):
    geometry: _Line


class _Answer(BaseModel):
    """Each service fills its own fields."""

    distances: list[list[FiniteFloat | None]] = []
    durations: list[list[FiniteFloat | None]] = []
    destinations: list[_Waypoint] = []
    waypoints: list[_Waypoint] = []
    routes: list[_Route] = []


class Osrm:
    """A server such as `http://localhost:5000`. A request waits `timeout` seconds, and is retried.

    A `user:password@` in the address is taken out of it, so `address` is safe to show and to store.
    """

    def __init__(self, address: str, *, timeout: float = 30, retries: int = 3) -> None:
        import requests  # slow to load, and most days need no server

        self.address, self.login = _split(address)
        self.timeout, self.retries = timeout, retries
        self._session = requests.Session()
        # An office proxy cannot reach a server on this machine.
        self._session.trust_env = urlsplit(self.address).hostname not in ("localhost", "127.0.0.1", "::1")

    def table(
        self, origins: Sequence[Point], destinations: Sequence[Point]
    ) -> tuple[Cells, Cells, list[float]]:
        """The km and minutes from each origin to each destination, and each one's km off the road."""
        points = [*origins, *destinations]
        sources = ";".join(map(str, range(len(origins))))
        targets = ";".join(map(str, range(len(origins), len(points))))
        query = f"annotations=distance,duration&generate_hints=false&sources={sources}&destinations={targets}"
        table = self._get("table", points, query)
        shapes = {(len(cells), *{len(row) for row in cells}) for cells in (table.distances, table.durations)}
        if shapes != {(len(origins), len(destinations))} or len(table.destinations) != len(destinations):
            raise self._not_osrm()
        gaps = [point.distance / 1000 for point in table.destinations]
        return _scaled(table.distances, 1000), _scaled(table.durations, 60), gaps

    def nearest_road_km(self, point: Point) -> float:
        """How far the nearest road is. Unlike a table, this counts roads that are cut off from the rest."""
        if not (found := self._get("nearest", [point], "generate_hints=false").waypoints):
            raise self._not_osrm()
        return found[0].distance / 1000

    def route(self, origin: Point, destination: Point, max_gap_km: float) -> list[Point] | None:
        """The road between two points; `None` if there is none, or if either lies too far from any road."""
        query = "overview=simplified&geometries=geojson&generate_hints=false"
        answer = self._get("route", [origin, destination], query)
        if not answer.routes or any(point.distance > 1000 * max_gap_km for point in answer.waypoints):
            return None
        return [origin, *((lat, lon) for lon, lat in answer.routes[0].geometry.coordinates), destination]

    def _get(self, service: str, points: Sequence[Point], query: str) -> _Answer:
        path = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        response = self._with_retries(f"{self.address}/{service}/v1/driving/{path}?{query}")
        try:
            answer = response.json()
            code = answer["code"]
        except (ValueError, LookupError, TypeError, RecursionError):
            answer, code = {}, None
        if code == "TooBig" or response.status_code in (413, 414, 431):
            raise TooBig.of("refuses even the smallest table", "recusa até a menor tabela", file=self.address)
        if code == "Ok" or (service == "route" and code in ("NoRoute", "NoSegment")):
            with suppress(ValidationError):
                return _Answer.model_validate(answer)
            raise self._not_osrm()
        if response.status_code == 401:
            raise InputError.of(
                "the server asks for a user and password, or refused those given",
                "o servidor pede usuário e senha, ou recusou os informados",
                file=self.address,
            )
        if code is None and response.status_code == 200:
            raise self._not_osrm()
        why = f"{code}: {answer.get('message', '')}" if code else f"HTTP {response.status_code}"
        raise InputError.of(
            "the server refused the request ({why}); check its address and its map",
            "o servidor recusou a consulta ({why}); confira o endereço e o mapa dele",
            file=self.address,
            why=why[:200],
        )

    def _with_retries(self, url: str) -> "Response":
        for attempt in range(self.retries):
            with suppress(InputError):
                if (response := self._request(url)).status_code not in PASSING_FAULTS:
                    return response
            time.sleep(FIRST_PAUSE_SECONDS * 2 ** min(attempt, 5))
        return self._request(url)

    def _request(self, url: str) -> "Response":
        import requests

        try:
            # A redirect would take the clients' positions to a server that the user did not name.
            login: Any = self.login  # bytes, or requests would refuse a password that is not Latin-1
            return self._session.get(url, auth=login, timeout=self.timeout, allow_redirects=False)
        except requests.Timeout:
            en, pt = "no answer in {seconds:g} s", "sem resposta em {seconds:g} s"
        except requests.exceptions.SSLError:
            en = "no secure connection; check the certificate, or use http://"
            pt = "sem conexão segura; confira o certificado ou use http://"
        except requests.RequestException:
            en = "cannot be reached; check the address, and that the OSRM server is running"
            pt = "inacessível; confira o endereço e se o servidor OSRM está no ar"
        raise InputError.of(en, pt, file=self.address, seconds=self.timeout)

    def _not_osrm(self) -> InputError:
        return InputError.of(
            "the answer is not OSRM's, or lacks distances; check the address",
            "a resposta não é de um OSRM ou não traz distâncias; confira o endereço",
            file=self.address,
        )


def _split(address: str) -> tuple[str, Login | None]:
    """The server's root, and the login. `localhost:5000` will do, and so will the address of a whole request.

    The login ends at the last `@`, so that a password typed with `/`, `#` or `@` in it stays whole.
    """
    root = re.sub(r"/(table|route|nearest)/v1(/.*)?$", "", address.strip())
    scheme, rest = root.split("://", 1) if re.match(r"\w+://", root) else ("http", root)
    login, _, place = rest.rpartition("@")
    user, _, password = map(unquote_to_bytes, login.partition(":"))
    root = f"{scheme}://{place}".rstrip("/")
    try:
        parts = urlsplit(root)
        usable = parts.scheme in ("http", "https") and parts.port != 0 and not re.search(r"[\s?#\\]", root)
        if usable and (parts.hostname or "").encode("idna"):
            return root, (user, password) if login else None
    except ValueError:
        pass
    raise InputError.of(
        "the server's address must look like http://localhost:5000",
        "o endereço do servidor deve ter a forma http://localhost:5000",
    )


def _scaled(cells: Cells, divisor: float) -> Cells:
    # Between two points of one road segment, OSRM's rounding can give a value just under 0.
    return [[None if cell is None else max(cell, 0) / divisor for cell in row] for row in cells]
