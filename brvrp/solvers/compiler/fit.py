"""Says so when the installed Numba is not one that this package fits."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version

from brvrp.text import tr

TESTED = "0.68"
"""The newest series of Numba that the tests have passed on."""


class NumbaMismatch(RuntimeError):
    pass


@contextmanager
def numba_internals() -> Iterator[None]:
    """Under a Numba newer than the tested one, put a failure in the block down to it."""
    try:
        yield
    except (NumbaMismatch, MemoryError):
        raise
    except Exception as error:
        found = version("numba")
        if _series(found) <= _series(TESTED):
            raise
        raise NumbaMismatch(
            tr(
                "The solver does not work with Numba {found}, which is newer than this brvrp. "
                'Upgrade brvrp, or run: pip install "numba=={tested}.*"',
                "O solver não funciona com o Numba {found}, que é mais novo que este brvrp. "
                'Atualize o brvrp, ou execute: pip install "numba=={tested}.*"',
                found=found,
                tested=TESTED,
            )
        ) from error


def _series(release: str) -> list[int]:
    return [int(number) for number in release.split(".")[:2]]
