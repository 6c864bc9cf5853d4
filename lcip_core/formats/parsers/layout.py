"""What rows of cells are: titles, a header, and below it edges, vertices or a matrix."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lcip_core.formats.parsers.adjacency import as_matrix
from lcip_core.formats.parsers.rows import Rows
from lcip_core.problem.building.columns import (
    IDENTITY,
    SOURCE,
    TARGET,
    THRESHOLD,
    WEIGHT,
    names_both_ends,
    plain,
)
from lcip_core.problem.building.numbers import is_number
from lcip_core.problem.building.options import ReadOptions, option
from lcip_core.problem.building.table import Listing, Table, counted, listed, quoted
from lcip_core.problem.errors import InputError

HEAD_ROWS = 100
MAX_TITLES = 20
MAX_UNNAMED_COLUMNS = 5
_HEADING = re.compile(
    r"(node|vertex|user|person|name|id|friend|follower|followed|followee|contact|member|actor|author|parent|child)"
    r"s?(id)?[12ab]?|[uij]|v[12]?"
)


def rows_to_listing(rows: Rows, options: ReadOptions, notes: list[str]) -> Listing:
    if not len(rows):
        raise InputError(
            "The file is empty but for comments or separators; expected rows of source and target."
        )
    while not rows.row(0)[0] and not any(cell.strip() for cell in rows.column(0)):
        rows = rows.without_first_column()
    titles, has_header = find_body(rows, options.chosen_columns)
    if titles:
        notes.append(
            f"Skipped {counted(titles, 'line')} above the table, starting with {quoted(' '.join(rows.row(0)))}."
        )
    rows = rows[titles:]
    if not options.columns and not names_both_ends(rows.row(0)) and (matrix := as_matrix(rows)):
        return replace(matrix, notes=notes + matrix.notes)
    return Listing(_headed(rows, notes) if has_header else _headless(rows, options, notes), notes=notes)


def find_body(rows: Rows, chosen: Sequence[str | int]) -> tuple[int, bool]:
    """How many rows are titles, and whether the next is a header."""
    head = rows.head(HEAD_ROWS)
    usual_width = Counter(map(len, reversed(head))).most_common(1)[0][0] if head else 0
    known = [at for at in range(min(len(head), MAX_TITLES)) if _is_known_header(head, at, chosen)]
    if known:
        return next((at for at in known if len(head[at]) == usual_width), known[0]), True
    titles = 0
    while titles < min(len(head) - 1, MAX_TITLES) and _is_title(
        head[titles], head[titles + 1 :], usual_width
    ):
        titles += 1
    return titles, bool(head) and _is_header(rows[titles:], head[titles:])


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
    return len(filled) == 1 or (
        len(row) != usual_width
        and _all_numbers(below[MAX_TITLES:] or below[-1:], 0, 1)
        and len(row) < usual_width + 20
        and not _could_head(row, below)
    )


def _could_head(row: list[str], below: list[list[str]]) -> bool:
    """R leaves the column of row names out of its header."""
    return len(row) + 1 == len(below[0]) or (len(row) > len(below[0]) > 1 and plain(row[-1]) in WEIGHT)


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
    if _all_numbers(below, 0, 1) or (
        words[2:3] not in ([], ["nan"], ["inf"], ["na"]) and _all_numbers(below, 2)
    ):
        return True
    return any(map(_is_heading, first[:2])) and not any(
        _is_heading(cell) for row in below for cell in row[:2]
    )


def _is_heading(cell: str) -> bool:
    word = plain(cell)
    return word in SOURCE[:2] + TARGET[:2] + IDENTITY or bool(_HEADING.fullmatch(word))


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
    if len(body) > 1 and _has_row_numbers(body, len(header)):
        notes.append("Skipped the row numbers that begin each line.")
        body = body.without_first_column()
    for at in np.flatnonzero(body.widths > len(header)).tolist():
        if len(body.row(at)) > len(header):
            raise body.unexpected(
                at,
                f"{counted(len(header), 'cell')}, as in the header. Put quotes around a name or number that holds the delimiter",
            )
    return body.table(header)


def _has_row_numbers(body: Rows, width: int) -> bool:
    """Whether each row has one cell more than the header, and they count up from 1, as R writes them."""
    if (body.widths != width + 1).any() or width < 2 or not body.column(width)[0].strip():
        return False
    return all(cell == str(number) for number, cell in enumerate(body.column(0), 1))


def _headless(rows: Rows, options: ReadOptions, notes: list[str]) -> Table:
    width = max(map(len, rows.head(1 if rows.widths.min() < rows.widths.max() else HEAD_ROWS)))
    if options.columns:
        width = int(rows.widths.max())
    for at in np.flatnonzero(rows.widths > width).tolist():
        if len(rows.row(at)) > width:
            raise rows.unexpected(
                at,
                f"{counted(width, 'cell')}, as at line {rows.lines[0]}. Put quotes around a name or number that holds the delimiter",
            )
    if width > MAX_UNNAMED_COLUMNS and not options.columns:
        raise InputError(
            f"There is no header, and {counted(len(rows), 'row')} of {width:,} cells make no square matrix. "
            f"If the rows are edges, choose the source and the target with {option('columns')}."
        )
    if not any(map(is_number, rows.row(0))):
        notes.append(
            f"Found no header, so line {rows.lines[0]} is an edge: {listed(rows.row(0))}. "
            f"If it is a header, name its columns with {option('columns')}."
        )
    return replace(rows.table([str(number) for number in range(1, width + 1)]), has_header=False)
