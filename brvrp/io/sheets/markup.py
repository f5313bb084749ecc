from brvrp.io.sheets.grids import UNCALCULATED, Padded  # noqa: F401
