import re
from pathlib import Path

from tests.formats.helpers import arcs, read

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")


def blocks(language):
    found = re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)
    assert found
    return found


def test_each_example_is_the_network_that_the_page_names():
    for example in blocks("text"):
        assert arcs(read(example)) == {("1", "2"): 1.5, ("2", "3"): 2}, example


def test_the_node_table():
    network = read(blocks("text")[0], nodes=blocks("csv")[0])
    assert network.thresholds[network.vertex("9")] == 1
