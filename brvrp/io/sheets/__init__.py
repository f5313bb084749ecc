"""Days and routes as spreadsheets. docs/spreadsheets.md is the user's side of it.

`reading` runs five steps, each of which takes the user's answers from a `profile`:

1. Find the tables. `sources` opens files as grids of cells, `sorting` tells which holds which table, and
   `headers` finds the row of titles.
2. Map the columns. `mapping` matches titles and contents to those that `columns` lists.
3. Reshape. `shapes` makes a row of each order, and leaves out totals, other dates and the like.
4. Read the values. `records` reads cells with `words`, `numbers`, `times` and their kin, and
   `parts` and `matrices` make a scenario's data of them.
5. Report. `log` and `remarks` hold the faults, the warnings and the fate of every row.

`inspection` shows the same reading to a user who is to correct it. `writing` is the way back.
"""
