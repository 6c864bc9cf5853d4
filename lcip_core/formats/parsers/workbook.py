"""Excel workbooks, as rows of text for each sheet."""

import datetime
import io
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lcip_core.formats.parsers.rows import Rows
from lcip_core.problem.building.limits import check_cells, check_lines
from lcip_core.problem.errors import InputError


def split_workbook(data: bytes) -> dict[str, Rows]:
    """The sheets that are visible and not blank."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {
                sheet.title: Rows.collect(_rows(sheet)) for sheet in book if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"The workbook is damaged or holds XML entities ({type(error).__name__})."
        ) from error
    if not any(sheets.values()):
        raise InputError(
            "The workbook is empty; expected a sheet with columns such as source, target, weight."
        )
    return {title: _padded(rows) for title, rows in sheets.items() if len(rows)}


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the table off
    seen = 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        check_lines(line)
        check_cells(seen := seen + len(cells))
        yield line, [_shown(cell) for cell in cells]


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, float):
        return f"{value:.15g}"
    # Excel stores the id 007 as 7 with the format 000.
    return (
        str(value).zfill(len(cell.number_format))
        if type(value) is int and set(cell.number_format) == {"0"}
        else str(value)
    )


def _padded(rows: Rows) -> Rows:
    """All rows at full width: a sheet does not store the empty cells at a row's end."""
    width = int(rows.widths.max())
    check_cells(width * len(rows))
    cells, row, column = rows.flattened()
    grid = np.full(width * len(rows) + 1, "", object)
    grid[row * width + column] = cells
    return replace(rows, cells=grid, starts=np.arange(len(rows)) * width, widths=np.full(len(rows), width))
