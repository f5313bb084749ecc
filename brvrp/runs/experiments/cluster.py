"""Runs on a Dask cluster. Dask places them, and repeats those of a worker that dies."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib import metadata

from distributed import Client, Future, Security

from brvrp.model import InputError
from brvrp.runs.experiments.work import Request, Result, failure, perform
from brvrp.version import __version__

CONNECT_SECONDS = 10
POLL_SECONDS = 0.02
RECOUNT_SECONDS = 1.0


class ClusterPool:
    """Keeps two runs in hand for each of the cluster's threads, so that none waits for the network."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._busy: dict[int, Future] = {}
        self._slots, self._counted = 0, -RECOUNT_SECONDS
        self._checked: set[str] = set()
        if address.strip().startswith("tls://"):
            _require_certificates()
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we say it, without a traceback
        try:
            if not address.strip():
                raise ValueError("given no address, Dask would start a cluster of its own")
            self._client = Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError.of(
                "no Dask scheduler answers at {address!r}; check that `dask scheduler` is running there, "
                "and that the address reads like tcp://HOST:8786, or tls://HOST:8786 with its certificates",
                "nenhum agendador Dask responde em {address!r}; confira se `dask scheduler` está rodando lá "
                "e se o endereço tem a forma tcp://HOST:8786, ou tls://HOST:8786 com os certificados dele",
                address=address,
            ) from None
        try:
            try:
                version = self._client.run_on_scheduler(metadata.version, "brvrp")
            except ImportError:
                version = None
            self._check_versions({address: version})
        except InputError:
            self.close()
            raise

    def _check_versions(self, versions: dict[str, object]) -> None:
        """Of these machines and of the workers that have joined. Another version's results could differ."""
        workers = self._threads().keys()
        if joined := list(workers - self._checked):
            with self._connected():
                versions |= self._client.run(metadata.version, "brvrp", workers=joined, on_error="return")
        self._checked = {name for name in workers if versions.get(name, __version__) == __version__}
        strangers = [
            machine
            for machine, version in versions.items()
            if version != __version__ and not isinstance(version, OSError)  # a worker that has just died
        ]
        if strangers:
            raise InputError.of(
                "install brvrp {version} on {machines}",
                "instale o brvrp {version} em {machines}",
                version=__version__,
                machines=", ".join(strangers),
            )

    def _threads(self) -> dict[str, int]:
        """By worker."""
        with self._connected():
            return self._client.nthreads()

    def slots(self) -> int:
        if time.monotonic() - self._counted >= RECOUNT_SECONDS:
            self._slots, self._counted = sum(self._threads().values()), time.monotonic()
        return self._slots

    def has_room(self) -> bool:
        return len(self._busy) < 2 * self.slots()

    def submit(self, number: int, request: Request) -> None:
        with self._connected():
            self._busy[number] = self._client.submit(perform, request, pure=False)

    def collect(self) -> Iterator[tuple[int, Result]]:
        with self._connected():
            ended = [number for number, future in self._busy.items() if future.done()]
        if ended:
            self._check_versions({})  # before any result of a late worker is taken
        else:
            time.sleep(POLL_SECONDS)
        for number in ended:
            if result := self._result(self._busy[number]):
                del self._busy[number]
                yield number, result

    def _result(self, future: Future) -> Result | None:
        """`None` if the worker that held the result has died, and Dask is doing the run again."""
        with self._connected():
            try:
                return future.result(timeout=RECOUNT_SECONDS)
            except TimeoutError:
                return None
            except (OSError, CancelledError):
                raise
            except Exception as error:  # such as KilledWorker, for a run that has crashed several workers
                return failure(error)

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        if self._client.status == "running":
            with suppress(OSError, CancelledError):
                yield
                return
        raise InputError.of(
            "lost the Dask scheduler at {address}; the finished runs are kept, and the experiment can resume",
            "perdeu-se o agendador Dask em {address}; as execuções concluídas ficam salvas, "
            "e o experimento pode ser retomado",
            address=self._address,
        )


def _require_certificates() -> None:
    """Dask takes them from its own configuration."""
    with suppress(OSError, ValueError):
        if Security().get_connection_args("client")["ssl_context"]:
            return
    raise InputError.of(
        "a tls:// address needs certificates: set {variables} to readable PEM files",
        "um endereço tls:// pede certificados: aponte {variables} para arquivos PEM legíveis",
        variables=", ".join(
            f"DASK_DISTRIBUTED__COMM__TLS__{name}" for name in ("CA_FILE", "CLIENT__CERT", "CLIENT__KEY")
        ),
    )
