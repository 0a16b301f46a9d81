"""Runs the two checkers, and builds small certificates."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
CONFORMANCE = ROOT / "tests" / "conformance"
DATA = ROOT / "export" / "tests" / "data"
REPLAY = [sys.executable, str(ROOT / "certificates" / "replay")]
# `cargo build` makes it.
DLPCF = [str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "dlpcf"), "check"]

Report = dict[str, Any]


def run(
    checker: list[str], *arguments: str | Path, stdin: bytes = b""
) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([*checker, *arguments], input=stdin, capture_output=True, check=False)


def reports(checker: list[str], *arguments: str | Path) -> list[Report]:
    result = run(checker, "--json", *arguments)
    if result.stderr or result.returncode not in (0, 1, 3):
        raise AssertionError(f"exit {result.returncode}: {result.stderr.decode()}")
    return [json.loads(line) for line in result.stdout.splitlines()]


def check_drafts(checker: list[str], drafts: Sequence[str | bytes], *flags: str) -> list[Report]:
    """One report for each certificate, which needs no digest."""
    with tempfile.TemporaryDirectory() as folder:
        for number, draft in enumerate(drafts):
            data = draft.encode() if isinstance(draft, str) else draft
            Path(folder, f"{number:06}.cert").write_bytes(data)
        found = reports(checker, "--unsealed", *flags, folder)
    if len(found) != len(drafts):
        raise AssertionError(f"{len(found)} reports for {len(drafts)} files")
    return [{**report, "file": Path(report["file"]).name} for report in found]


def draft(records: str = "") -> str:
    """A certificate with these records and a trivial theorem, in canonical form if they are."""
    return (
        "(dlpcf 1)\n(statement zero (for) (returns 0) (weight 0) (program 0))\n"
        f"{records}(step zero (() () 0 0 (nat 0)) (num))\n(theorem zero zero _)\n"
    )


def draft_with_weight(weight: str, records: str = "") -> str:
    """A certificate whose theorem has this weight, over the variables `m` and `n`."""
    return f"""(dlpcf 1)
        (statement t (for m n) (requires (<= 0 {weight})) (type (nat 0)) (weight {weight})
          (program 0))
        {records}
        (scope s () (m n) (<= 0 {weight}))
        (step exact (s () 0 0 (nat 0)) (num))
        (step padded (s () {weight} 0 (nat 0)) (subs exact _))
        (theorem t padded _)"""
