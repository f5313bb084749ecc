"""Where a run or a job stands."""

from enum import Enum

from brvrp.text import Text


class Status(Enum):
    """The name is the stable code, and the value is what the user reads."""

    queued = Text("queued", "na fila")
    running = Text("running", "em andamento")
    done = Text("done", "concluída")
    stopped = Text("stopped", "parada")
    interrupted = Text("interrupted", "interrompida")
    failed = Text("failed", "falhou")

    @property
    def active(self) -> bool:
        """Whether there is more to come."""
        return self in (Status.queued, Status.running)
