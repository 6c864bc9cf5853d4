"""Benchmark suites: their cases, running them, and their results beside the published ones."""
