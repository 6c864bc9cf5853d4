"""Which column holds what: by the usual names, by position, or as the user says."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lcip_core.problem.building.options import option
from lcip_core.problem.building.table import Table, listed, quoted
from lcip_core.problem.errors import InputError
from lcip_core.problem.precision import counted

# In each list, an earlier name wins over a later one.
SOURCE = ("source", "from", "tail", "src", "origin", "sender", "start", "quelle")
TARGET = ("target", "to", "head", "dst", "dest", "destination", "receiver", "recipient", "end", "ziel")
WEIGHT = ("weight", "influence", "value", "strength", "w", "wt", "count", "gewicht", "peso", "poids")
IDENTITY = ("id", "node", "vertex", "key", "name", "person", "user", "label")
LABEL = ("label", "name", "fullname", "displayname")
THRESHOLD = ("threshold", "hurdle")
_MOST_UNNAMED_COLUMNS = 5


class EdgeColumns(NamedTuple):
    source: int
    target: int
    weight: int | None


def plain(heading: str) -> str:
    """A heading without what people vary: `From Node ID` and `Weights (kg)` become `from` and `weight`."""
    word = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", heading[:200].casefold())
    if identity := re.fullmatch(r"(node|vertex|user|person)(id|name)", word):
        return identity[2]
    core = re.sub(r"^(edge|arc|link|tie|node|vertex)|(node|vertex|user|person)?(id|name|s)?$", "", word)
    return core if core in SOURCE + TARGET + WEIGHT + THRESHOLD else word


def find_column(header: Sequence[str], names: Sequence[str]) -> int | None:
    """The position of the column with the best of these names."""
    words = [plain(heading) for heading in header]
    name = next((name for name in names if name in words), None)
    if name is None:
        return None
    found = [position for position, word in enumerate(words) if word == name]
    exact = [position for position in found if header[position].strip().casefold() == name]
    if len(exact or found) > 1:
        raise InputError(
            f"The columns {listed(header[position] for position in found)} could each be the {names[0]}. "
            f"Remove one, or choose an edge table's by number with {option('columns')}."
        )
    return (exact or found)[0]


def names_both_ends(header: Sequence[str]) -> bool:
    words = {plain(heading) for heading in header}
    return not words.isdisjoint(SOURCE) and not words.isdisjoint(TARGET)


def is_node_table(table: Table) -> bool:
    """Whether the table lists vertices and no edges."""
    words = [plain(heading) for heading in table.header]
    if not table.has_header or names_both_ends(table.header) or set(words).isdisjoint(IDENTITY):
        return False
    if len(words) == 1 or {"label", *THRESHOLD} & set(words) or {"id", "name"} <= set(words):
        return True
    firsts = set(table.column(0))
    return words[0] == "id" and len(firsts) == len(table) > 2 and firsts.isdisjoint(table.column(1))


def edge_columns(table: Table, chosen: Sequence[str | int], notes: list[str]) -> EdgeColumns:
    if chosen:
        source, target, *weight = positions = [_position(table, choice) for choice in chosen]
        if len(set(positions)) < len(positions):
            raise InputError(f"One column is chosen twice in {option('columns')}.")
        return EdgeColumns(source, target, weight[0] if weight else None)
    if is_node_table(table):
        raise InputError(
            f"This is a node table (columns {listed(table.header)}). An edge table is needed, with a source "
            f"and a target in each row; give this one beside it with {option('nodes')}."
        )
    if len(table.header) < 2:
        raise InputError("There is only one column; expected a source and a target in each row.")
    if names_both_ends(table.header):
        ends = [find_column(table.header, names) or 0 for names in (SOURCE, TARGET)]
        return EdgeColumns(ends[0], ends[1], find_column(table.header, WEIGHT))
    return _by_position(table, notes)


def _by_position(table: Table, notes: list[str]) -> EdgeColumns:
    if not table.has_header and len(table.header) > _MOST_UNNAMED_COLUMNS:
        raise InputError(
            f"There is no header, and {counted(len(table), 'row')} of {len(table.header):,} cells make no "
            f"square matrix. If the rows are edges, choose their ends with {option('columns')}."
        )
    weight = find_column(table.header, WEIGHT)
    free = [at for at, heading in enumerate(table.header) if at != weight and _may_be_end(heading)]
    if len(free) > 2 and plain(table.header[free[0]]) in ("id", "edge", "index"):
        del free[0]
    if len(free) < 2:
        raise InputError(
            f"No source and target are among the columns {listed(table.header)}. "
            f"Choose them with {option('columns')}."
        )
    source, target = free[:2]
    if plain(table.header[source]) in TARGET or plain(table.header[target]) in SOURCE:
        source, target = target, source
    if weight is None and len(free) > 2 and (not table.has_header or _holds_numbers(table, free[2])):
        weight = free[2]
    roles = zip(("source", "target", "weight"), (source, target, weight), strict=True)
    taken = ", ".join(f"{quoted(table.header[at])} as the {role}" for role, at in roles if at is not None)
    if table.has_header or len(table.header) > 3:
        notes.append(f"Took column {taken}. To choose others, use {option('columns')}.")
    return EdgeColumns(source, target, weight)


def _may_be_end(heading: str) -> bool:
    """R and pandas write their row numbers under an empty heading."""
    return plain(heading) not in ("", "unnamed0", "type", "date", "time", "timestamp", "label")


def _holds_numbers(table: Table, position: int) -> bool:
    return any(re.fullmatch(r"\s*-?[\d.,]+\s*", cell) for cell in table.column(position)[:100])


def _position(table: Table, choice: str | int) -> int:
    wanted = str(choice).strip().casefold()
    headings = [heading.strip().casefold() for heading in table.header]
    if isinstance(choice, str) and wanted in headings:
        return headings.index(wanted)
    if wanted in (numbers := [str(number) for number in range(1, len(headings) + 1)]):
        return numbers.index(wanted)
    raise InputError(
        f"There is no column {quoted(str(choice))}; expected one of {listed(table.header, 20)}, "
        f"or a number from 1 to {len(headings)}."
    )
