"""What rows of cells are: titles, a header, and below it edges, vertices or a matrix."""

import re
import string
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lcip_core.formats.parsers.adjacency import as_matrix
from lcip_core.formats.parsers.rows import Rows
from lcip_core.problem.building.columns import (
    IDENTITY,
    THRESHOLD,
    WEIGHT,
    names_both_ends,
    plain,
)
from lcip_core.problem.building.numbers import is_number
from lcip_core.problem.building.options import ReadOptions, option
from lcip_core.problem.building.table import Listing, Table, listed, quoted
from lcip_core.problem.errors import InputError
from lcip_core.problem.precision import counted

HEAD_ROWS = 100
MAX_TITLES = 20
_PEOPLE = (
    "node|vertex|user|person|name|id|friend|follower|followe[de]|contact|member|actor|author|parent|child"
)
_HEADING = re.compile(rf"({_PEOPLE})s?(id)?[12ab]?|[uij]|v[12]?|source|target|from|to")


def rows_to_listing(rows: Rows, options: ReadOptions, notes: list[str]) -> Listing:
    if not len(rows):
        raise InputError("The file is empty but for comments or separators; expected rows of edges.")
    rows = _without_margin(rows)
    titles, has_header = find_body(rows, options.chosen_columns)
    if titles:
        first = quoted(" ".join(rows.row(0)).strip())
        notes.append(f"Skipped {counted(titles, 'line')} above the table, starting with {first}.")
    rows = rows[titles:]
    # A matrix is previewed as source, target and weight, so those columns may be chosen for it.
    may_be_matrix = set(options.chosen_columns) <= {"source", "target", "weight"}
    if may_be_matrix and not names_both_ends(rows.row(0)) and (matrix := as_matrix(rows)):
        return replace(matrix, notes=notes + matrix.notes)
    return Listing(_headed(rows, notes) if has_header else _headless(rows, options, notes), notes=notes)


def find_body(rows: Rows, chosen: Sequence[str | int]) -> tuple[int, bool]:
    """How many rows are titles, and whether the next is a header."""
    head = rows.head(HEAD_ROWS)
    if not head:
        return 0, False
    usual_width = Counter(map(len, reversed(head))).most_common(1)[0][0]
    known = [at for at in range(min(len(head), MAX_TITLES)) if _is_known_header(head, at, chosen)]
    if known:
        return next((at for at in known if len(head[at]) == usual_width), known[0]), True
    most = min(len(head) - 1, MAX_TITLES)
    titles = next((at for at in range(most) if not _is_title(head[at], head[at + 1 :], usual_width)), most)
    return titles, _is_header(rows[titles:], head[titles:])


def _without_margin(rows: Rows) -> Rows:
    """Leave off the empty columns to the left of the table."""
    if rows.row(0)[0]:
        return rows
    cells, _, column = rows.flattened()
    return rows.from_column(column[[bool(cell.strip()) for cell in cells]].min())


def _is_known_header(head: list[list[str]], at: int, chosen: Sequence[str | int]) -> bool:
    row = head[at]
    words = {plain(cell) for cell in row[:200]}
    wanted = {str(name).strip().casefold() for name in chosen if not str(name).strip().isdecimal()}
    is_chosen = bool(wanted) and wanted <= {cell.casefold() for cell in row}
    if not (is_chosen or names_both_ends(row[:200]) or (words & set(THRESHOLD) and words & set(IDENTITY))):
        return False
    if not is_chosen and len(row) > 2 and is_number(row[2]) and words.isdisjoint(WEIGHT):
        return False  # an edge between vertices called source and target
    below = {cell for other in head[at:] for cell in other[:2]}
    return not any(len(above) == len(row) and below.intersection(above[:2]) for above in head[:at])


def _is_title(row: list[str], below: list[list[str]], usual_width: int) -> bool:
    filled = [cell for cell in row if cell]
    if usual_width < 2 or is_number(filled[0]) or any(filled[0] in other for other in below):
        return False
    # Blanks split a title into words, which stand out only above rows of numbers.
    is_sentence = (
        len(row) != usual_width and all(row) and len(row) != len(below) and _all_numbers(below[-1:], 0, 1)
    )
    return len(filled) == 1 or (is_sentence and not any(map(_is_heading, row[:2])))


def _is_header(rows: Rows, head: list[list[str]]) -> bool:
    """Whether a first row with none of the usual pairs of names is a header all the same."""
    first, below = head[0], head[1:]
    words = [plain(cell) for cell in first[:200]]
    if (not first[0] and len(first) > 2 and not is_number(first[2])) or set(words[1:]) & set(THRESHOLD):
        return True
    if any(map(is_number, first[:3])):
        return False
    if set(words[2:]) & set(WEIGHT) or words[:2] in (["id", "label"], ["id", "name"]):
        return True
    if any(cell.strip() in first[:2] for at in (0, 1) for cell in set(rows[1:].column(at))):
        return False
    third_is_word = words[2:3] not in ([], [""], ["nan"], ["inf"], ["na"])
    if _all_numbers(below, 0, 1) or (third_is_word and _all_numbers(below, 2)):
        return True
    names_look_alike = any(_is_heading(cell.rstrip(string.digits)) for row in below for cell in row[:2])
    return any(map(_is_heading, first[:2])) and not names_look_alike


def _is_heading(cell: str) -> bool:
    return bool(_HEADING.fullmatch(plain(cell)))


def _all_numbers(rows: list[list[str]], *positions: int) -> bool:
    return bool(rows) and all(at < len(row) and is_number(row[at]) for row in rows for at in positions)


def _headed(rows: Rows, notes: list[str]) -> Table:
    header, body = rows.row(0), rows[1:]
    header += [""] * int(rows.widths[0] - len(header))
    if not names_both_ends(header):
        notes.append(f"Took line {rows.lines[0]} as the header: {listed(header)}.")
    suspects = np.flatnonzero(body.column(0) == rows.column(0)[0]).tolist()
    if repeats := [at for at in suspects if body.row(at) == rows.row(0)]:
        notes.append(f"Skipped the header where it is repeated, first at line {body.lines[repeats[0]]}.")
        body = body[np.delete(np.arange(len(body)), repeats)]
    _check_width(body, len(header), "in the header")
    return body.table(header)


def _check_width(rows: Rows, width: int, like: str) -> None:
    for at in np.flatnonzero(rows.widths > width).tolist():
        if len(rows.row(at)) > width:
            advice = "Put quotes around a name or number that holds the delimiter"
            raise rows.unexpected(at, f"{counted(width, 'cell')}, as {like}. {advice}")


def _headless(rows: Rows, options: ReadOptions, notes: list[str]) -> Table:
    is_even = rows.widths.min() == rows.widths.max()
    width = (
        int(rows.widths.max()) if options.columns else max(map(len, rows.head(HEAD_ROWS if is_even else 1)))
    )
    _check_width(rows, width, f"at line {rows.lines[0]}")
    if not any(map(is_number, rows.row(0))):
        notes.append(
            f"Found no header, so line {rows.lines[0]} is an edge: {listed(rows.row(0))}. "
            f"If it is a header, name its columns with {option('columns')}."
        )
    return replace(rows.table([str(number) for number in range(1, width + 1)]), has_header=False)
