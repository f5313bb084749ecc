"""`digest_of`, for those that still import it from here."""

from brvrp.runs.store import digest_of

__all__ = ["digest_of"]
