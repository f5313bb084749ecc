"""What a reading has to tell."""

from dataclasses import dataclass, field

from brvrp.model import Fault, InputError


@dataclass
class Log:
    """What a reading finds: `faults` stop it, and `notes` tell what was assumed or left out."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    def raise_faults(self) -> None:
        if self.faults:
            order = {
                place: n for n, place in enumerate(dict.fromkeys((f.file, f.sheet) for f in self.faults))
            }
            raise InputError(
                sorted(dict.fromkeys(self.faults), key=lambda f: (order[f.file, f.sheet], f.row or 0))
            )
