"""Tell formats apart by their content, and find the edges and the node table among a file's parts."""

import re
from collections.abc import Callable
from functools import partial

from lcip_core.formats.decoding import decode
from lcip_core.formats.parsers.edge_lists import leading_comments, parse_edge_list, parse_konect
from lcip_core.formats.parsers.gml import parse_gml
from lcip_core.formats.parsers.instances import parse_fischetti, parse_lcip
from lcip_core.formats.parsers.layout import rows_to_listing
from lcip_core.formats.parsers.matrix_market import parse_matrix_market
from lcip_core.formats.parsers.node_link import parse_json
from lcip_core.formats.parsers.pajek import parse_pajek
from lcip_core.formats.parsers.workbook import split_workbook
from lcip_core.formats.parsers.xml_graphs import parse_xml
from lcip_core.formats.unpacking import is_zip, unpack
from lcip_core.problem.building.columns import is_node_table, names_both_ends
from lcip_core.problem.building.options import ReadOptions, option
from lcip_core.problem.building.table import Listing, Table, listed, quoted
from lcip_core.problem.errors import InputError

Parts = dict[str, Callable[[], Listing]]

_FLAGS = re.I | re.S
_NODES_TITLE = re.compile(r"(?<![a-z])(nodes?|vertices)(?![a-z])[^/]*$", re.I)
_BY_FIRST_COMMENT = {
    r"%+\s*MatrixMarket": parse_matrix_market,
    r"%\s*(sym|asym|bip)\b": parse_konect,
    r".*#\s*general:\s*\|V\||#\s*parameters:[^\n]*hmax": parse_fischetti,
}
_BY_FIRST_WORDS = {
    r"nnodes[ \t]+(narcs|nedges)\b": parse_lcip,
    r"\*(vertices|network)\b": parse_pajek,
    r"""(\w+\s+("[^"]*"|[\d.]+)\s+){0,9}graph\s*\[""": parse_gml,
    r"<(\?xml|!--|!doctype|(\w+:)?graphml|gexf)": parse_xml,
    r"""\{\s*["}']|\{\s*\Z|\[\s*([\[{]|\]\s*\Z)""": parse_json,
}
_NOT_NETWORKS = {
    r"(?><\?xml[^>]*>\s*|<!--.*?-->\s*){0,5}<(!doctype html|html|head|body)\b": (
        "an HTML page, not the data. Download the file itself, by the link that is often called Raw"
    ),
    r"version https://git-lfs": "a Git LFS pointer, not the data. Download the file itself",
    r"(strict\s+)?(di)?graph\s*(\w+\s*|\"[^\"]*\"\s*)?\{": "a Graphviz file. Export it as GML or CSV",
    r"dl[\s,]+n\s*=": "a UCINET DL file. Export it as Pajek, GraphML or CSV",
}


def parse_network(data: bytes, name: str, options: ReadOptions) -> tuple[Listing, Table | None]:
    """The network in a file, and the node table if it is a workbook or archive that has one beside it."""
    parts = _parts(data, name, options)
    if len(parts) == 1 and not options.sheet:
        return next(iter(parts.values()))(), None
    listings, faults = _parse_each(parts)
    node_tables = [title for title, listing in listings.items() if _holds_nodes(title, listing)]
    title = _named(parts, options.sheet) if options.sheet else _only_network(listings, node_tables, faults)
    if title in faults:
        raise faults[title]
    listing, others = listings[title], [other for other in node_tables if other != title]
    listing.notes.insert(0, f"Took the edges from {quoted(title)}.")
    beside = others[0] if len(others) == 1 else None
    if beside:
        listing.notes.insert(1, f"Found a node table in {quoted(beside)}.")
    if unused := [other for other in parts if other not in (title, beside)]:
        listing.notes.append(f"Did not use {listed(unused)}.")
    for other in filter(_NODES_TITLE.search, faults):
        raise faults[other]
    return listing, listings[beside].edges if beside else None


def parse_node_table(data: bytes, name: str, options: ReadOptions) -> Table:
    parts = _parts(data, name, ReadOptions(encoding=options.encoding))
    listings, faults = _parse_each(parts)
    tables = [
        listing for title, listing in listings.items() if len(parts) == 1 or _holds_nodes(title, listing)
    ]
    if len(tables) != 1:
        raise next(iter(faults.values()), InputError(f"Expected one node table among {listed(parts)}."))
    return tables[0].vertices or tables[0].edges


def _parts(data: bytes, name: str, options: ReadOptions) -> Parts:
    parts: Parts = {}
    files = unpack(data, name)
    for path, content in files.items():
        if not is_zip(content):
            parts[path] = partial(_parse_text, content, options)
            continue
        for sheet, rows in split_workbook(content).items():
            parts[sheet if len(files) == 1 else f"{path}/{sheet}"] = partial(
                rows_to_listing, rows, options, []
            )
    return parts


def _parse_text(data: bytes, options: ReadOptions) -> Listing:
    notes: list[str] = []
    text = decode(data, options.encoding, notes)
    listing = _parser_for(text, options)(text)
    listing.notes[:0] = notes
    return listing


def _parser_for(text: str, options: ReadOptions) -> Callable[[str], Listing]:
    comments = leading_comments(text)
    start = text[len(comments) :].lstrip()[:10_000]
    for pattern, what in _NOT_NETWORKS.items():
        if re.match(pattern, start, _FLAGS):
            raise InputError(f"This is {what}.")
    for patterns, opening in ((_BY_FIRST_COMMENT, comments.lstrip()[:10_000]), (_BY_FIRST_WORDS, start)):
        for pattern, parser in patterns.items():
            if re.match(pattern, opening, _FLAGS):
                return parser
    return partial(parse_edge_list, options=options)


def _parse_each(parts: Parts) -> tuple[dict[str, Listing], dict[str, InputError]]:
    listings, faults = {}, {}
    for title, parse in parts.items():
        try:
            listings[title] = parse()
        except InputError as error:
            faults[title] = error if len(parts) == 1 else InputError(f"In {quoted(title)}: {error}")
    return listings, faults


def _holds_nodes(title: str, listing: Listing) -> bool:
    table = listing.edges
    is_called_so = bool(_NODES_TITLE.search(title)) and table.has_header and not names_both_ends(table.header)
    return is_called_so or is_node_table(table)


def _named(parts: Parts, wanted: str) -> str:
    for title in parts:
        if wanted.casefold() in (title.casefold(), title.rpartition("/")[2].casefold()):
            return title
    raise InputError(f"There is no sheet or file {quoted(wanted)}; expected one of {listed(parts, 20)}.")


def _only_network(listings: dict[str, Listing], node_tables: list[str], faults: dict[str, InputError]) -> str:
    """The one part that holds edges. One that says so beats one that merely has two columns."""
    possible = [
        title for title in listings if title not in node_tables and len(listings[title].edges.header) > 1
    ]
    certain = [title for title in possible if names_both_ends(listings[title].edges.header)]
    candidates = certain or possible + list(faults) or list(listings)[:1]
    if len(candidates) > 1:
        raise InputError(
            f"Any of {listed(candidates)} could be the network. Choose one with {option('sheet')}."
        )
    return candidates[0]
