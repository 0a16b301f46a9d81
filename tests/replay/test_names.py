"""Names that could pass for something else print as they do in dlpcf."""

import re
import unittest

from support import DLPCF, REPLAY, ROOT, check_drafts, run

# The theorem `k`, for all `n`, returns a call of the symbol `n..max`.
RANGE = (ROOT / "tests" / "audit" / "data" / "range-name.cert").read_text()


def renamed(theorem: str, symbol: str, variable: str) -> str:
    names = {"k": theorem, "n..max": symbol, "n": variable}
    return re.sub(r"[^\s()]+", lambda atom: names.get(atom[0], atom[0]), RANGE)


class Names(unittest.TestCase):
    def test_both_checkers_print_one_reading(self) -> None:
        for names, expected in [
            (("k", "n..max", "n"), r'returns    "n\.\.max"(n, 5)'),
            (("k", "f", "n."), r'returns    f("n\.", 5)'),
            (("k.", "f", "a..b"), '\n"k\\." "a\\.\\.b"'),
            (("succ", "f", "n"), '\n"succ" n'),
            (("k", "f.cost", "n'"), "returns    f.cost(n', 5)"),
            (("k", "f", "n"), "8*(weight + 1) in all\n"),
            (("k", "f", "weight"), "8*(W + 1) in all, with W for the bound above"),
            (("weight", "W", "W1"), "8*(W2 + 1)"),
        ]:
            with self.subTest(names):
                draft = renamed(*names)
                self.assertEqual(check_drafts(REPLAY, [draft]), check_drafts(DLPCF, [draft]))
                for checker in REPLAY, DLPCF:
                    text = run(checker, "--unsealed", "-", stdin=draft.encode()).stdout.decode()
                    self.assertIn(expected, text)
