"""Runs the three checkers."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
CONFORMANCE = ROOT / "tests" / "conformance"
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")

VERIFIED = [str(ROOT / "soundness" / "dlpcf-verified")]
DLPCF = [os.environ.get("DLPCF", str(TARGET / "debug" / "dlpcf")), "check"]
REPLAY = [sys.executable, str(ROOT / "certificates" / "replay")]

Report = dict[str, Any]


def run(
    checker: list[str], *arguments: str | Path, stdin: bytes = b""
) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([*checker, *arguments], input=stdin, capture_output=True, check=False)


def reports(checker: list[str], *arguments: str | Path) -> list[Report]:
    result = run(checker, "--json", *arguments)
    if result.stderr or result.returncode not in (0, 1, 3):
        raise AssertionError(f"{checker}: exit {result.returncode}: {result.stderr.decode()}")
    return [json.loads(line) for line in result.stdout.splitlines()]


def outcome(report: Report) -> tuple[object, ...]:
    """What spec.md settles: the verdict, and the hashes of an accepted file."""
    if report["verdict"] != "accepted":
        return (report["verdict"],)
    proved = report["theorems"] + report.get("propositions", [])
    return "accepted", report["hash"], *[(entry["name"], entry["statement"]) for entry in proved]
