"""Text whose columns are lined up with spaces, as a report printed to a file has them."""

import re
from collections import Counter

LONGEST_LINE = 1_000
MOST_CHARACTERS = 20_000_000

_GAP = re.compile(r" {2,}")


def aligned_rows(text: str) -> list[list[str]] | None:
    """`None` for text that has separators, or no table of three columns."""
    if len(text) > MOST_CHARACTERS or re.search(r"[;\t|]", text[:200_000]):
        return None
    lines = [line.rstrip() for line in re.split(r"\r\n?|\n", text.replace("\f", ""))]
    sizes = {line: len(_GAP.split(line.strip())) for line in lines[:200] if len(line) <= LONGEST_LINE}
    counts = Counter(size for size in sizes.values() if size > 2)
    if not counts:
        return None
    size = max(counts, key=lambda size: (counts[size], size))
    full = [line for line in sizes if sizes[line] == size]
    commas = any(line.count(",") > 1 and not re.search(r"\d,\d", line) for line in sizes)
    if len(full) < 2 or commas or full[0].count(",") >= size - 1:
        return None
    table = [line for line in full if _fits(line, full[len(full) // 2], size)]
    starts = _starts(table)
    return [_cut(line, starts) for line in lines] if len(starts) == size else None


def _starts(lines: list[str]) -> list[int]:
    """Where the columns begin: after each gap that all these lines share."""
    width = max(map(len, lines))
    inked = "".join(" " if all(line[at : at + 1] in " " for line in lines) else "x" for at in range(width))
    return [0, *(gap.end() for gap in re.finditer(r"(?<=x) {2,}", inked))]


def _fits(line: str, other: str, size: int) -> bool:
    """A page's title may have as many parts as the table has columns."""
    return len(_starts([line, other])) == size


def _cut(line: str, starts: list[int]) -> list[str]:
    """A value may be wider than the first ones, so each goes to the column that it overlaps most."""
    cells, ends = [""] * len(starts), [*starts[1:], max(len(line), starts[-1])]
    for piece in re.finditer(r"\S+(?: \S+)*", line):
        overlaps = [min(piece.end(), b) - max(piece.start(), a) for a, b in zip(starts, ends, strict=True)]
        at = overlaps.index(max(overlaps))
        cells[at] = f"{cells[at]} {piece[0]}".strip()
    return cells
