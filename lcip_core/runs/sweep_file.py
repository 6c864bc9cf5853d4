"""Sweeps on disk, so that a link to one outlives the server. Unlike run files, these are private."""

import json
from pathlib import Path

from lcip_core.formats.home import atomic_write
from lcip_core.runs.fields import Fields, read_bytes
from lcip_core.runs.result_json import decode_status
from lcip_core.runs.run_file import blaming
from lcip_core.runs.sweep import Finding, Sweep


def save_sweep(sweep: Sweep, path: Path) -> None:
    atomic_write(path, json.dumps(vars(sweep) | {"findings": [found._asdict() for found in sweep.findings]}))


def load_sweep(path: Path) -> Sweep:
    """A sweep that nothing is working on any more."""
    with blaming(f"The sweep {path.stem!r}"):
        fields = Fields.from_json(read_bytes(path))
        status = decode_status(fields)
        return Sweep(
            fields.text("fingerprint"),
            fields.text("method"),
            fields.count("vertex_count"),
            tuple(fields.array("targets", int).tolist()),
            tuple(map(_decode_finding, fields.parts("findings"))),
            "stopped" if status == "running" else status,
            fields.text("message"),
        )


def _decode_finding(fields: Fields) -> Finding:
    return Finding(
        fields.count("target"),
        decode_status(fields),
        fields.number("dual_bound"),
        fields.optional_number("cost"),
        fields.count("reached"),
        fields.amounts("incentives"),
    )
