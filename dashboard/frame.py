"""What surrounds every page: the title, the style sheet, the top bar and the address."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from dashboard.kit.address import sync_with_browser
from dashboard.kit.text import showing_errors
from dashboard.runs import jobs
from dashboard.screens import benchmarks, compare, history, how_it_works, solve

STYLE = Path(__file__).with_name("kit") / "style.css"
ICON = Path(__file__).with_name("kit") / "icon.svg"


def main() -> None:
    st.set_page_config("LCIP: least cost influence", ICON.read_text("utf-8"), layout="wide")
    st.html(STYLE)
    home = _page("Solve", solve.show)
    pages = [
        home,
        _page("Compare", compare.show),
        _page("History", lambda: history.show(home)),
        _page("Benchmarks", benchmarks.show),
        _page("How it works", how_it_works.show),
    ]
    browser = st.container(key="unseen")
    st.navigation(pages, position="top").run()
    with browser:
        sync_with_browser()
    jobs()  # warms a worker up while the visitor reads the first screen


def _page(title: str, show: Callable[[], None]) -> st.Page:
    path = title.lower().replace(" ", "-")

    def run() -> None:
        with st.container(key=f"page-{path}"), showing_errors():
            show()

    return st.Page(run, title=title, url_path=path, default=show is solve.show)
