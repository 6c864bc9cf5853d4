"""What surrounds every page: the title, the style sheet, the top bar and the address."""

from pathlib import Path

import streamlit as st

from dashboard.kit.address import kept, sync_with_browser
from dashboard.kit.text import showing_errors
from dashboard.runs import jobs
from dashboard.screens import benchmarks, compare, history, how_it_works, solve

STYLE = Path(__file__).with_name("kit") / "style.css"
ICON = Path(__file__).with_name("kit") / "icon.svg"
# One script for all pages: a reload on a page of Streamlit's own navigation logs errors in the browser.
PAGES = {
    "Solve": solve.show,
    "Compare": compare.show,
    "History": history.show,
    "Benchmarks": benchmarks.show,
    "How it works": how_it_works.show,
}


def main() -> None:
    st.set_page_config("LCIP: least cost influence", ICON.read_text("utf-8"), layout="wide")
    st.html(STYLE)
    browser = st.container(key="unseen")
    page = st.pills(
        "Page",
        PAGES,
        required=True,
        label_visibility="collapsed",
        **kept("page", "Solve", PAGES.__contains__),
    )
    with st.container(key=f"page-{page.lower().replace(' ', '-')}"), showing_errors():
        PAGES[page]()
    with browser:
        sync_with_browser()
    jobs()  # warms a worker up while the visitor reads the first screen
