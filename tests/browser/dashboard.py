"""A real dashboard server, and a Chromium tab that can reach nothing else. benchmarks/ uses them too."""

import json
import multiprocessing
import os
import runpy
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import quote, urlencode

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from brvrp.runs.jobs import Jobs
from brvrp.runs.store import Store

PATIENCE_MS = 120_000
POLL_MS = 40  # Playwright would look at every frame, and keep a core busy drawing them
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # no outside request leaves the browser
]
SETTLED = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const drawn = ({ contentDocument: inside, srcdoc }) =>
        inside?.readyState === 'complete' && (inside.querySelector('.base') || !/folium-map/.test(srcdoc));
    return document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
        && all('h1, [data-testid=stException]').length
        && !all('[data-testid=stSkeleton], [data-stale=true]').length
        && all('[data-testid=stPlotlyChart]').every((chart) => chart.querySelector('.main-svg'))
        && all('iframe').every(drawn);
}"""
"""True in the browser once the page's script has ended, and its charts and maps are drawn."""


def find_chromium():
    """The path in `BRVRP_CHROMIUM`, or a Chromium-like browser on the PATH. The first is the quickest."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("BRVRP_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)


def _ends_a_script(frame):
    return ForwardMsg.FromString(frame).WhichOneof("type") == "script_finished"


_FORKS = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
_FORKS.set_forkserver_preload(["streamlit.web.cli", "pandas", "folium", "brvrp.views.routes", "brvrp.io"])
"""A server that is not `fresh` is a copy of a process that has loaded the libraries, and starts at once."""


def _serve(command, log, environment):
    os.environ.clear()
    os.environ.update(environment)
    with log.open("ab") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    sys.argv = list(command)
    runpy.run_module(command[0], run_name="__main__", alter_sys=True)


class Server:
    """`brvrp app` on a free port, with its store in `home`. Use it in a `with`."""

    def __init__(self, home, command=("brvrp", "app", "--no-browser", "--port"), fresh=True):
        self.store, self.command, self.fresh = Store(home), command, fresh
        self.log = Path(home) / "server.log"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self):
        command = [*self.command, str(self.port)]
        environment = {**os.environ, "BRVRP_HOME": str(self.store.home), "BRVRP_TILES": "off"}
        if self.fresh:
            with self.log.open("ab") as log:
                self.process = subprocess.Popen(
                    [sys.executable, "-m", *command], env=environment, stdout=log, stderr=log
                )
            self._wait, alive = self.process.wait, lambda: self.process.poll() is None
        else:
            self.process = _FORKS.Process(target=_serve, args=(command, self.log, environment))
            self.process.start()
            self._wait, alive = self.process.join, self.process.is_alive
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while alive() and time.monotonic() < deadline:
            if self._healthy():
                return self
            time.sleep(0.05)
        self.stop()
        raise RuntimeError(f"the server did not start:\n{self.log.read_text()}")

    def _healthy(self):
        """An open port is not enough: the command listens for a moment, to see that the port is free."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=5)) as connection:
            try:
                connection.request("GET", "/_stcore/health")
                return connection.getresponse().status == 200
            except (OSError, HTTPException):
                return False

    def stop(self):
        """End the server alone, as a crash would."""
        self.process.kill()
        self._wait()

    __enter__ = start

    def __exit__(self, *_):
        self.stop()
        jobs = Jobs(self.store)
        for job in reversed(jobs.active()):
            jobs.stop(job.id)


class Tab:
    """A browser tab on a server. `page` is Playwright's, and `errors` holds alerts and script errors."""

    def __init__(self, chromium, server, locale="en-US", size=(1366, 768)):
        self.server, self.errors = server, []
        self.context = chromium.new_context(locale=locale, viewport={"width": size[0], "height": size[1]})
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()
        self.page.on("websocket", lambda opened: setattr(self, "socket", opened))
        self.outside = []
        """The addresses beyond the server that the tab asked for, in vain."""
        own = (server.url, "data:", "blob:")
        self.page.on("request", lambda sent: sent.url.startswith(own) or self.outside.append(sent.url))
        self.page.on("pageerror", lambda error: self.errors.append(f"script error: {error}"))
        self.page.on(
            "dialog", lambda dialog: (self.errors.append(f"alert: {dialog.message}"), dialog.dismiss())
        )

    def open(self, name="", **params):
        """Load a page by its address, such as `open("plan", run=3)`, and give Playwright's page."""
        self.page.goto(f"{self.server.url}/{name}" + (f"?{urlencode(params)}" if params else ""))
        return self.settle()

    def follow(self, name):
        """Go to a page through the menu, which keeps the session and is quicker than `open`."""
        before = self.page.locator("h1").first.inner_text()
        links = self.page.get_by_test_id("stSidebarNavLink")
        (links if name == "home" else links.and_(self.page.locator(f"[href*='/{name}']"))).first.click()
        self.page.wait_for_function(
            "t => (document.querySelector('h1')?.innerText ?? t) !== t", arg=before, polling=POLL_MS
        )
        return self.settle()

    def settle(self):
        """Wait until the page is drawn, and fail if it raised. After a click, use `expect`."""
        self.page.wait_for_function(SETTLED, polling=POLL_MS)
        raised = self.page.get_by_test_id("stException").all_inner_texts()
        assert not raised, raised
        return self.page

    def click(self, target):
        """Click something that reruns the page's script, and wait until the page is drawn again."""
        with self.socket.expect_event("framereceived", _ends_a_script, timeout=PATIENCE_MS):
            target.click()
        self.page.wait_for_timeout(POLL_MS)
        return self.settle()

    def start_on(self, digest):
        """Before the first `open`: be a browser that last worked on this day of the store."""
        kept = quote(json.dumps({"language": None, "day": digest, "settings": {}}))
        self.context.add_cookies([{"name": "brvrp-1", "value": kept, "url": self.server.url}])

    def wait_for_run(self):
        """The newest run, once it has ended."""
        while (run := self.server.store.runs()[0]).status.active:
            self.page.wait_for_timeout(200)
        return run

    def choose(self, label, option):
        """Pick the option that contains this text in the select box with this label."""
        box = self.page.get_by_test_id("stSelectbox").filter(has=self.page.get_by_text(label, exact=True))
        self.settle()
        for tries_left in range(10, -1, -1):  # the list closes if the page is still scrolling or redrawing
            box.first.get_by_role("combobox").click()
            try:
                return self.page.get_by_role("option").filter(has_text=option).first.click(timeout=3000)
            except Exception:
                if not tries_left:
                    raise
                self.page.keyboard.press("Escape")

    def map(self, nth=0):
        """The inside of a map's frame, to look for `.leg`, `.client` and so on."""
        return self.page.locator("iframe:visible").nth(nth).content_frame

    def card(self, name):
        """The value of the card with this name."""
        named = self.page.locator(".card").filter(has=self.page.get_by_text(name, exact=True))
        return named.first.locator(".card-value")

    def close(self):
        self.context.close()
