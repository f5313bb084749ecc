"""Reading the day that a command names, with its warnings."""

from collections.abc import Sequence

from brvrp.analysis.slips import find_slips
from brvrp.cli.shell import err
from brvrp.io import read
from brvrp.model import Fault, Scenario
from brvrp.text import tr

MOST_WARNINGS = 20


def load_day(source: str, onto: Scenario | None = None, min_fill: float = 1.0) -> Scenario:
    """As `brvrp.load`, and prints what the reader assumed, and likely slips, on standard error."""
    reading = read(source, onto)
    warn([*reading.located(find_slips(reading.scenario, min_fill)), *reading.notes])
    return reading.scenario


def warn(warnings: Sequence[Fault]) -> None:
    for warning in warnings[:MOST_WARNINGS]:
        err.print(tr("Warning: {what}", "Aviso: {what}", what=warning), style="yellow", soft_wrap=True)
    if (more := len(warnings) - MOST_WARNINGS) > 0:
        err.print(tr("… and {n:,} more warnings", "… e mais {n:,} avisos", n=more), style="yellow")
