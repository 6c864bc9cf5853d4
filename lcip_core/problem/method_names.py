"""What the methods are called, for the rooms that show results without running them."""

METHOD_LABELS = {"bc": "BC", "bc+": "BC+", "hybrid": "Hybrid"}
