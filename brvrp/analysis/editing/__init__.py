"""Change a plan by hand. docs/editing.md is the manual.

`analysis.moves` rearranges stops and trips, `analysis.feasibility` works out their compartments and times,
`offers` ranks the results by the checker's verdict, and `history` keeps those that were taken.
"""

from brvrp.analysis.editing.editor import Editor
from brvrp.analysis.editing.history import History
from brvrp.analysis.editing.offers import Offer
from brvrp.analysis.moves import Spot

__all__ = ["Editor", "History", "Offer", "Spot"]
