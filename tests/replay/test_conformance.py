"""The cases of tests/conformance, read as its README says."""

import re
import unittest
from collections import defaultdict
from pathlib import Path

from support import CONFORMANCE, REPLAY, reports


def header(case: Path) -> dict[str, str]:
    text = case.read_text(encoding="utf-8", errors="replace")
    keys = "expect|record|statements|propositions|flags"
    return dict(re.findall(rf"^; ({keys}): (.*)$", text, re.MULTILINE))


class Conformance(unittest.TestCase):
    def test_each_case_has_its_verdict_record_and_statement_hashes(self) -> None:
        by_flags = defaultdict(list)
        for case in sorted(CONFORMANCE.rglob("*.cert")):
            by_flags[header(case).get("flags", "")].append(case)
        self.assertGreater(len(by_flags[""]), 500)
        for flags, cases in by_flags.items():
            for case, report in zip(cases, reports(REPLAY, *flags.split(), *cases), strict=True):
                with self.subTest(case=str(case.relative_to(CONFORMANCE))):
                    expected, error = header(case), report.get("error", {})
                    self.assertEqual(report["verdict"], expected["expect"], error)
                    self.assertEqual(error.get("record"), expected.get("record"), error)
                    if "statements" in expected:
                        hashes = [theorem["statement"] for theorem in report["theorems"]]
                        self.assertEqual(hashes, expected["statements"].split())
                    if "propositions" in expected:
                        hashes = [stated["statement"] for stated in report["propositions"]]
                        self.assertEqual(hashes, expected["propositions"].split())
