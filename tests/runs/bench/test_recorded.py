from lcip_core.runs.bench.comparison import contradictions
from lcip_core.runs.bench.results import read_results
from lcip_core.runs.bench.tables import paper_tables


def test_the_recorded_results_make_tables_and_contradict_nothing():
    frame = read_results()
    assert paper_tables(frame)
    assert contradictions(frame) == []


def test_every_recorded_plan_replays(lcip, data):
    assert lcip("replay").code == 0
