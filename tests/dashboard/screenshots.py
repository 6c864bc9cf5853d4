"""Take the screenshots again. Pytest runs this file only when it is named:

make screenshots                                 the pictures in docs/images
pytest tests/dashboard/screenshots.py -k every   all views, light and dark, in build/screenshots
"""

from pathlib import Path

import pytest

from tests.dashboard.driver import PAGES, TABS

ROOT = Path(__file__).parents[2]


def shoot(visitor, path):
    visitor.page.mouse.move(0, 0)
    visitor.settle().page.screenshot(path=ROOT / path, animations="disabled")


def test_for_the_docs(visit):
    visitor = visit(size=(1440, 810)).open(seconds=15).solve().await_end()
    shoot(visitor, "docs/images/bounds.png")
    shoot(visitor.tab("Components"), "docs/images/components.png")
    plan = visitor.runs()[-1]
    helped = max(plan.incentives, key=lambda name: len(plan.cascade.influences(name)))
    visitor.tab("Network").click_mark("network", plan.instance.network.vertex(helped))
    visitor.chart("explanation")
    shoot(visitor, "docs/images/dashboard.png")


@pytest.mark.parametrize("network", ["teaching", "highschool", "wiki-vote", "cora"])
def test_every_view(visit, data, network):
    solver = visit().open(network=network, seconds=5, point_seconds=0.3).solve().await_end()
    budget = solver.tab("Budget").page.get_by_role("spinbutton", name="Your budget")
    budget.fill(str(solver.runs()[-1].cost // 2))
    budget.press("Enter")
    solver.settle().button("Draw the curve").click()
    solver.button("Draw the curve again").wait_for()
    address = solver.settle().page.url
    solver.page.close()
    for theme in ("light", "dark"):
        visitor = visit(dark=theme == "dark")
        visitor.page.goto(address)
        for tab in TABS:
            shoot(visitor.settle().tab(tab), f"build/screenshots/{network}-{theme}-{tab}.png")
        for page in PAGES:
            shoot(visitor.go_to(page), f"build/screenshots/{network}-{theme}-{page}.png")
        visitor.page.close()
