"""Change a plan by hand. docs/editing.md is the manual.

`moves` rearranges stops and trips, `rebuilding` works out their compartments and times again, `offers` ranks
the results by the checker's verdict, and `history` keeps those that were taken.
"""

from brvrp.analysis.editing.editor import Editor
from brvrp.analysis.editing.history import History
from brvrp.analysis.editing.moves import Spot
from brvrp.analysis.editing.offers import Offer

__all__ = ["Editor", "History", "Offer", "Spot"]
