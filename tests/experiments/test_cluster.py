import socket
import sys
from importlib.util import find_spec

import pytest

from brvrp.model import InputError
from brvrp.runs.experiments import run, sweep
from brvrp.runs.experiments.ledger import Ledger
from brvrp.runs.experiments.pools import open_pool
from brvrp.runs.experiments.runner import resume
from brvrp.views.experiments.report import runs_csv
from tests.experiments.cluster import Cluster, wait_until
from tests.experiments.made_up import QUICK, done_here, small_day

needs_dask = pytest.mark.skipif(not find_spec("distributed"), reason='needs the extra "cluster"')

DAYS = {"near": small_day(), "far": small_day(40)}
DESIGN = sweep(DAYS, {"hop_km": [10, 200], "trucks": [2, 4]}, QUICK, runs=4)


@needs_dask
def test_a_cluster_gives_the_local_results_though_a_worker_and_then_the_scheduler_die(tmp_path, monkeypatch):
    ledger = Ledger()
    local = done_here(ledger, DESIGN, DAYS)
    assert ledger.find(DESIGN, DAYS, "tcp://127.0.0.1:1") is None  # or the cluster would have nothing to do
    with Cluster(tmp_path) as cluster, open_pool(cluster.address) as pool:
        remote, waiting = ledger.add(DESIGN, DAYS), []
        resume(remote, pool, cluster.address, waiting.append, lambda: bool(waiting))
        assert (waiting[0].ended, waiting[0].seconds_left) == (0, None)

        cluster.add_worker()
        cluster.add_worker()
        wait_until(lambda: pool.slots() == 2)
        ended_at_the_kill = []

        def kill_a_worker_midway():
            if not ended_at_the_kill and (ended := ledger.get(remote.id).ended) >= 6:
                ended_at_the_kill.append(ended)
                cluster.workers[0].kill()

        resume(remote, pool, cluster.address, stop=kill_a_worker_midway)
        assert ended_at_the_kill[0] < DESIGN.size / 2 and wait_until(lambda: pool.slots() == 1)
        assert runs_csv(remote.table()) == runs_csv(local.table())
        assert all(remote.plan(number) == local.plan(number) for number in range(DESIGN.size))

        with monkeypatch.context() as patch, pytest.raises(InputError, match=r"install brvrp 0\.0 on tcp"):
            patch.setattr("brvrp.runs.experiments.cluster.__version__", "0.0")
            run(DESIGN, DAYS, scheduler=cluster.address)

        orphan = ledger.add(DESIGN, DAYS)
        with pytest.raises(InputError, match="lost the Dask scheduler"):
            resume(orphan, pool, stop=lambda: ledger.get(orphan.id).ended and cluster.scheduler.kill())
    orphan = ledger.get(orphan.id)
    assert 0 < orphan.ended < DESIGN.size and not orphan.failed and not orphan.running


@needs_dask
@pytest.mark.parametrize(
    "address", ["tcp://127.0.0.1:{port}", "nonsense://127.0.0.1:{port}", "127.0.0.1:x", " "]
)
def test_a_scheduler_that_cannot_be_reached_is_named(address, monkeypatch):
    monkeypatch.setattr("brvrp.runs.experiments.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:  # bound, so that no other program has the port, but not listening
        ours.bind(("127.0.0.1", 0))
        address = address.format(port=ours.getsockname()[1])
        with pytest.raises(InputError, match=f"no Dask scheduler answers at '{address}'"):
            run(DESIGN, DAYS, scheduler=address)
    assert not Ledger().experiments()


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "brvrp.runs.experiments.cluster", raising=False)
    with pytest.raises(InputError, match=r'pip install ".\[cluster\]"'):
        run(DESIGN, DAYS, scheduler="")
