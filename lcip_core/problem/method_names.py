"""What the methods are called, for the rooms that show results without running them."""

METHOD_LABELS = {"bc": "BC", "bc+": "BC+", "hybrid": "Hybrid"}


def method_label(method: str) -> str:
    """Benchmarks may hold the results of other solvers too."""
    return METHOD_LABELS.get(method, method.upper())
