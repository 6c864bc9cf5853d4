"""Tables as Markdown and as LaTeX. Whatever a network is called, its name stays text."""

import re
from collections.abc import Iterable

import pandas as pd

from lcip_core.runs.bench.tables import TEXT_COLUMNS, Table

LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a line break, LaTeX would read these two as options.
    "[": "{[}",
    "*": "{*}",
    "α": r"$\alpha$",
    "∞": r"$\infty$",
    "−": "$-$",
    "–": "--",
}


def to_markdown(tables: Iterable[Table]) -> str:
    parts = []
    for table in tables:
        notes = "\n".join(f"- {_markdown_text(note)}" for note in table.notes)
        parts += [f"### {_markdown_text(table.title)}", markdown_grid(table.cells), notes]
    return "\n\n".join(parts) + "\n"


def markdown_grid(cells: pd.DataFrame) -> str:
    header, *body = ([_markdown_text(cell) for cell in line] for line in [cells.columns, *cells.to_numpy()])
    rule = ["---" if column in TEXT_COLUMNS else "---:" for column in cells.columns]
    return "\n".join(f"| {' | '.join(line)} |" for line in [header, rule, *body])


def to_latex(tables: Iterable[Table]) -> str:
    return "% Needs \\usepackage{booktabs}.\n" + "\n".join(map(_latex_table, tables))


def _latex_table(table: Table) -> str:
    cells = table.cells
    header, *body = (
        " & ".join(map(_latex_text, line)) + r" \\" for line in [cells.columns, *cells.to_numpy()]
    )
    alignment = "".join("l" if column in TEXT_COLUMNS else "r" for column in cells.columns)
    lines = [
        r"\begin{table}",
        r"\centering\scriptsize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{_latex_text(table.title)}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        header,
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip {_latex_text(' '.join(table.notes))}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", " ".join(text.split()))


def _latex_text(text: str) -> str:
    return " ".join(text.split()).translate(str.maketrans(LATEX))
