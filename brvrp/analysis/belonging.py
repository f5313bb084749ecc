"""Whether a plan and a day belong together."""

from brvrp.model import Cause, InputError, Report

_FOREIGN = (Cause.unknown_truck, Cause.unknown_client, Cause.unknown_order, Cause.wrong_client)


def refuse_another_days_plan(report: Report) -> None:
    """Going on would silently leave out the trips and stops that the day does not know."""
    for violation in report.violations:
        if violation.cause in _FOREIGN:
            raise InputError.of(
                "the plan is not for this day ({why}); a replanned plan goes with its changed day",
                "o plano não é deste dia ({why}); um plano replanejado acompanha o seu dia alterado",
                why=violation,
            )
