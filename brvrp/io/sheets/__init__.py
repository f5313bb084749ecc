"""Days and routes as spreadsheets. docs/spreadsheets.md is the user's side of it.

Reading goes: `sources` opens files as grids of cells. `sorting` and `headers` find which table and column is
which, by the titles in `columns`. `rows` keeps the data, and `records` reads its cells with `words`,
`numbers`, `times` and `compartments`. `parts` and `matrices` shape the values, and `reading` builds the
scenario. `writing` is the way back.
"""
