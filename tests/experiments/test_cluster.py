import shutil
import socket
import subprocess
import sys
from importlib.util import find_spec

import pytest

from brvrp.model import InputError
from brvrp.runs.experiments import run, sweep, what_if
from brvrp.runs.experiments.pools import open_pool
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.stored import Experiments
from brvrp.views.experiments.report import runs_csv
from tests.experiments.cluster import Cluster, wait_until
from tests.experiments.made_up import QUICK, done_here, small_day

needs_dask = pytest.mark.skipif(not find_spec("distributed"), reason='needs the extra "cluster"')

DAYS = {"near": small_day(), "far": small_day(40)}
DESIGN = sweep(DAYS, {"hop_km": [10, 200], "trucks": [2, 4]}, QUICK, runs=4)


@needs_dask
def test_a_cluster_gives_the_local_results_though_a_worker_and_then_the_scheduler_die(tmp_path, monkeypatch):
    stored = Experiments()
    local = done_here(stored, DESIGN, DAYS)
    assert stored.find(DESIGN, DAYS, "tcp://127.0.0.1:1") is None  # or the cluster would have nothing to do
    with Cluster(tmp_path) as cluster, open_pool(cluster.address) as pool:
        remote, waiting = stored.add(DESIGN, DAYS), []
        resume(remote, pool, cluster.address, waiting.append, lambda: bool(waiting))
        assert (waiting[0].ended, waiting[0].seconds_left) == (0, None)

        cluster.add_worker()
        cluster.add_worker()
        wait_until(lambda: pool.slots() == 2)
        ended_at_the_kill = []

        def kill_a_worker_midway():
            if not ended_at_the_kill and (ended := remote.reread().ended) >= 6:
                ended_at_the_kill.append(ended)
                cluster.workers[0].kill()

        resume(remote, pool, cluster.address, stop=kill_a_worker_midway)
        assert ended_at_the_kill[0] < DESIGN.size / 2 and wait_until(lambda: pool.slots() == 1)
        assert runs_csv(remote.table()) == runs_csv(local.table())
        assert all(remote.plan(number) == local.plan(number) for number in range(DESIGN.size))

        asked = what_if(DAYS, ["trucks=-1; demand=+50%"], QUICK, runs=1, scheduler=cluster.address).experiment
        assert runs_csv(asked.table()) == runs_csv(done_here(stored, asked.design, DAYS).table())

        with monkeypatch.context() as patch, pytest.raises(InputError, match=r"install brvrp 0\.0 on tcp"):
            patch.setattr("brvrp.runs.experiments.cluster.__version__", "0.0")
            run(DESIGN, DAYS, scheduler=cluster.address)

        orphan = stored.add(DESIGN, DAYS)
        with pytest.raises(InputError, match="lost the Dask scheduler"):
            resume(orphan, pool, stop=lambda: orphan.reread().ended and cluster.scheduler.kill())
    orphan = orphan.reread()
    assert 0 < orphan.ended < DESIGN.size and not orphan.failed and not orphan.status.active


@needs_dask
@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl, to make a certificate")
def test_tls_needs_certificates_and_a_late_worker_of_another_version_is_refused(tmp_path, monkeypatch):
    import dask

    cert, key = str(tmp_path / "cert.pem"), str(tmp_path / "key.pem")
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    subprocess.run([*make, "-keyout", key, "-out", cert], check=True, capture_output=True)
    other = tmp_path / "other" / "brvrp-0.0.dist-info"
    other.mkdir(parents=True)
    (other / "METADATA").write_text("Name: brvrp\nVersion: 0.0\n")
    with Cluster(tmp_path, "--tls-ca-file", cert, "--tls-cert", cert, "--tls-key", key) as cluster:
        with pytest.raises(InputError, match=r"tls:// address needs certificates.*TLS__CA_FILE"):
            run(DESIGN, DAYS, scheduler=cluster.address)
        tls = {"ca-file": cert, "client.cert": cert, "client.key": key}
        with (
            dask.config.set({f"distributed.comm.tls.{name}": path for name, path in tls.items()}),
            open_pool(cluster.address) as pool,
        ):
            monkeypatch.setenv("PYTHONPATH", str(other.parent))
            cluster.add_worker()
            experiment = Experiments().add(DESIGN, DAYS)
            with pytest.raises(InputError, match=r"install brvrp \S+ on tls://127"):
                resume(experiment, pool, cluster.address)
    assert experiment.reread().ended == 0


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
    assert not Experiments().all()


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "brvrp.runs.experiments.cluster", raising=False)
    with pytest.raises(InputError, match=r'pip install ".\[cluster\]"'):
        run(DESIGN, DAYS, scheduler="")
