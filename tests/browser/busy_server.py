"""The dashboard as on a busy computer: each widget's callback starts late. Runs stay in the queue."""

import sys
import time

from streamlit.runtime.state.session_state import WStates
from streamlit.web import cli

from brvrp.io.bundle import ROOT
from brvrp.runs.jobs import Jobs

if __name__ == "__main__":
    at_once = WStates.call_callback

    def late(*arguments):
        time.sleep(0.4)
        at_once(*arguments)

    WStates.call_callback = late
    Jobs.tend = lambda self: None
    cli.main(["run", str(ROOT / "app.py"), "--server.headless", "true", "--server.port", sys.argv[1]])
