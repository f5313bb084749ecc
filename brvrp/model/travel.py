"""The roads of a day: matrices, or how to estimate them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictInt, model_validator

from brvrp.model.base import Number, Part, refused
from brvrp.model.faults import Fault
from brvrp.text import Text

Matrix = tuple[tuple[Annotated[float, Field(ge=0, le=1e9)] | None, ...], ...]


class Travel(Part):
    """Matrices hold the bases first, then the clients in order. `None` in either means no road."""

    detour: Annotated[Number, Field(gt=0, le=100)] = 1.3
    speed_kmh: Annotated[Number, Field(ge=0.01, le=1e6)] = 60
    km: Matrix | None = None
    minutes: Matrix | None = None
    estimated: dict[Literal["km", "minutes"], tuple[tuple[StrictInt, ...], ...]] = Field(
        default={}, exclude_if=lambda marks: not marks
    )
    """For each row of a matrix, the columns (from 0) whose value was not measured."""

    @model_validator(mode="after")
    def _marks_fit(self) -> Self:
        for key, marks in self.estimated.items():
            size = len(getattr(self, key) or ())
            if not size or len(marks) != size or any(not 0 <= at < size for row in marks for at in row):
                cause = Text(
                    "needs a list for each row of that matrix, with numbers of its columns from 0",
                    "precisa de uma lista para cada linha dessa matriz, com colunas contadas a partir de 0",
                )
                raise refused([Fault(cause, ("estimated", key))])
        return self

    @property
    def has_matrix(self) -> bool:
        return self.km is not None or self.minutes is not None

    def replace(self, **changes: Any) -> Self:
        """A new matrix has none of the old one's estimates."""
        marks = {key: rows for key, rows in self.estimated.items() if key not in changes}
        return super().replace(**{"estimated": marks} | changes)

    def __hash__(self) -> int:
        return hash((self.detour, self.speed_kmh, self.km, self.minutes))
