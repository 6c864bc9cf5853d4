"""Solves in worker processes, the files that keep them, sweeps over α and benchmark suites."""
