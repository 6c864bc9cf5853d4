from lcip_core.methods.paper.branch_and_cut import run_branch_and_cut


def run_hybrid(tracker, memory_limit_mb):
    run_branch_and_cut(tracker, True)
