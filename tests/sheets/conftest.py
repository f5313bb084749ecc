import pytest

from brvrp import InputError, io

CLEAN = {
    "base": "lat,lon\n-19.968,-44.098",
    "clients": "id,lat,lon\nC1,-19.9,-44.2\nC2,-20.1,-44.3",
    "orders": "id,client,product,litres\nP1,C1,Diesel,5000\nP2,C2,Etanol,10000",
    "trucks": "id,compartments\nT1,3x5000",
}


@pytest.fixture
def read():
    """Reads a clean day of CSV files, with these tables (text or bytes) in place of its own."""

    def read(onto=None, **tables):
        tables = tables if onto else CLEAN | tables
        contents = {
            name: t.encode() if isinstance(t, str) else t for name, t in tables.items() if t is not None
        }
        return io.read([io.File(f"{name}.csv", content) for name, content in contents.items()], onto)

    return read


@pytest.fixture
def faults(read):
    """The lines of the error that `read` raises."""

    def faults(**tables):
        with pytest.raises(InputError) as error:
            read(**tables)
        return str(error.value).splitlines()

    return faults
