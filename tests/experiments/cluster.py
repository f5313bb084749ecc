"""A real Dask scheduler and worker processes on 127.0.0.1. benchmarks/cluster.py uses them too."""

import json
import subprocess
import sys
import time

PATIENCE_SECONDS = 120
_LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_until(holds):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (answer := holds()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.05)
    return answer


class Cluster:
    """Use it in a `with`. It starts with no worker, and keeps its files and its log in `folder`."""

    def __init__(self, folder, *options):
        self.folder, self.options, self.workers = folder, options, []

    def __enter__(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        try:
            wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        except BaseException:
            self.__exit__()
            raise
        self.address = json.loads(file.read_text())["address"]
        return self

    def add_worker(self):
        """With no nanny, a worker that is killed stays dead."""
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        self.workers.append(self._start("worker", self.address, *options))

    def _start(self, role, *options):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.dask_{role}",
            *_LOOPBACK_ONLY,
            *map(str, options),
            *self.options,
        ]
        with (self.folder / "cluster.log").open("ab") as log:
            return subprocess.Popen(command, stdout=log, stderr=log)

    def __exit__(self, *_):
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()
