"""Adjacency matrices: an arc runs from each row to each column whose entry is not zero."""

import re

import numpy as np
import pandas as pd

from lcip_core.formats.parsers.rows import Rows
from lcip_core.problem.building.limits import check_arcs
from lcip_core.problem.building.numbers import MISSING, is_number
from lcip_core.problem.building.options import option
from lcip_core.problem.building.table import Listing, Table, clean_name, listed
from lcip_core.problem.errors import InputError
from lcip_core.problem.precision import counted

# Up to this size a list of edges can be square too, so a matrix must show zeros down its diagonal.
_SMALL = 4
_ZERO = re.compile(r"[+-]?0*[.,]?0+([eE][+-]?\d+)?")


def as_matrix(rows: Rows) -> Listing | None:
    """The rows as a matrix, with or without names along either side; None if they are not one."""
    top, body = rows.row(0), rows[1:]
    if len(top) < 2 or not 0 < len(body) <= 2 * len(top) + 10:
        return None
    sides = [clean_name(cell) for cell in body.column(0)]
    cornerless = len(top) == len(body) and body.widths.max() == len(top) + 1
    may_have_names = len(top) > _SMALL or not is_number(top[0]) or cornerless
    if may_have_names and (columns := _as_row_names(top if cornerless else top[1:], sides)):
        entries = body.from_column(1)
        if not top[0] or any(all(map(_is_entry, row)) for row in entries.head(_SMALL)):
            return _listing(entries, sides, columns)
    if _is_square(rows):
        numbers = [str(at + 1) for at in range(len(rows))]
        return _listing(rows, numbers, numbers)
    if len(top) == len(body) > 2 and _is_square(body):
        return _listing(body, top, top)
    if len(rows) > _SMALL and _is_square(rows.from_column(1)):
        return _listing(rows.from_column(1), [top[0], *sides], [top[0], *sides])
    _refuse_uneven(top, body)
    return None


def matrix_edges(entries: Rows, row_names: list[str], column_names: list[str], notes: list[str]) -> Table:
    for at in np.flatnonzero(entries.widths != len(column_names)).tolist():
        if entries.widths[at] < len(column_names) or len(entries.row(at)) > len(column_names):
            raise entries.unexpected(at, f"{len(column_names):,} entries, one for each column")
    cells, row, column = entries.flattened()
    codes, texts = pd.factorize(cells)
    missing = np.array([text.strip() in MISSING for text in texts], np.bool_)[codes]
    zero = np.array([bool(_ZERO.fullmatch(text.strip())) for text in texts], np.bool_)[codes]
    if gaps := (missing & (column < len(column_names))).sum():
        notes.append(f"Read {counted(gaps, 'empty or NA entry', 'empty or NA entries')} as no arc.")
    arcs = np.flatnonzero(~missing & ~zero)
    check_arcs(len(arcs))
    sources, targets = np.array(row_names, object)[row[arcs]], np.array(column_names, object)[column[arcs]]
    return Table.of({"source": sources, "target": targets, "weight": cells[arcs]}, entries.lines[row[arcs]])


def _listing(entries: Rows, row_names: list[str], column_names: list[str]) -> Listing:
    notes = [
        "Read as an adjacency matrix, with an arc from each row to each column. "
        f"For a list of edges, use {option('columns')}."
    ]
    edges = matrix_edges(entries, row_names, column_names, notes)
    return Listing(edges, Table.of({"id": row_names}, entries.lines), undirected=False, notes=notes)


def _is_square(rows: Rows) -> bool:
    size = len(rows)
    if (rows.widths < size).any() or max(map(len, rows.head(_SMALL + 1))) > size:
        return False
    if not all(_is_entry(cell) for row in rows.head(_SMALL + 1) for cell in row):
        return False
    diagonal = rows.cells[rows.starts + np.arange(size)]
    if size > _SMALL or all(cell.strip() in MISSING or _ZERO.fullmatch(cell.strip()) for cell in diagonal):
        return True
    return size > 2 and {cell for row in rows.head(size) for cell in row} == {"0", "1"}


def _as_row_names(headings: list[str], sides: list[str]) -> list[str] | None:
    """The row name that each heading stands for, if they match one to one."""
    headings = [clean_name(heading) for heading in headings]
    if headings in ([_r_name(side) for side in sides], [f"V{at + 1}" for at in range(len(sides))]):
        return sides
    if sorted(headings) == sorted(sides):
        return headings
    by_folded = {side.casefold(): side for side in sides}
    folded = [heading.casefold() for heading in headings]
    return [by_folded[name] for name in folded] if sorted(folded) == sorted(by_folded) else None


def _refuse_uneven(top: list[str], body: Rows) -> None:
    """Refuse what is laid out as a matrix but has other names on its rows than on its columns."""
    head = body.head(_SMALL)
    if len(top) < 3 or any(sum(not _is_entry(cell) for cell in row) > len(top) / 2 for row in head):
        return
    columns = [heading for heading in top if heading]
    worded = [at for at, cell in enumerate(head[0]) if not _is_entry(cell)][:5] or [0]
    sides = max(
        ([cell.strip() for cell in body.column(at)] for at in worded),
        key=lambda cells: len({*cells} & {*columns}),
    )
    shared = set(columns) & set(sides)
    overlaps = len(shared) >= max(2, len(columns) / 2) and not is_number(top[0])
    two_mode = not top[0] and len(worded) == 1 and not any(map(is_number, sides))
    if (overlaps and len(head[0]) > len(worded) + 1) or two_mode:
        odd = [name for name in columns + sides if name not in shared]
        raise InputError(
            "This looks like an adjacency matrix, but the first row and the first column do not name the "
            f"same vertices{f': see {listed(odd, 4)}' * bool(odd)}. "
            f"If the rows are edges, use {option('columns')}."
        )


def _is_entry(cell: str) -> bool:
    return cell in MISSING or is_number(cell)


def _r_name(name: str) -> str:
    """What R's `make.names` does to a column's name."""
    return re.sub(r"[^\w.]", ".", name if name[:1].isalpha() else f"X{name}")
