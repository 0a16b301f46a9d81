"""Tables of small certificates of version 2, each with the verdict that the spec gives it."""

import unittest
from collections.abc import Sequence

from support import REPLAY, Report, check_drafts, draft

# One type for each layout of section 2.2.
DATA = """(data (unit () (Unit)) (box (a) (Box a)) (option (a) (None) (Some a))
    (colour () (Red) (Green) (Blue)) (tree (a) (Leaf) (Node (tree a) a (tree a)))
    (expr () (Num nat) (Add expr expr) (Hole)))"""
NIL = "(:make list nil)"
# `(loop)` is undefined.
LOOP = "(define (loop () (loop)))"


def pair(a: int, b: int) -> int:
    return (a + b) * (a + b + 1) // 2 + b + 1


def draft_2(records: str, propositions: str = "") -> str:
    """A certificate with these forms and a trivial theorem."""
    return draft(propositions + records).replace("(dlpcf 1)", "(dlpcf 2)")


def lemma(shown: str, proof: str, given: str = "") -> str:
    """A certificate with one lemma over `x` and `y`."""
    return draft_2(f"{DATA}{LOOP}(lemma l (x y) ({given}) ({shown}) () {proof})")


def showing(fact: str, records: str = DATA, variables: str = "x y") -> str:
    """A certificate whose proposition has this fact as its hypothesis and its conclusion."""
    return draft_2(
        f"{records}(lemma p ({variables}) ({fact}) ({fact}) () _)",
        f"(proposition p (for {variables}) (requires {fact}) (shows {fact}))",
    )


def changed(text: str, *pairs: str) -> str:
    """The text with each of `pairs[0::2]`, which must occur, replaced by the item after it."""
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        if old not in text:
            raise AssertionError(f"`{old}` is not in {text}")
        text = text.replace(old, new)
    return text


class Cases(unittest.TestCase):
    maxDiff = None

    def accept(self, drafts: Sequence[str], *flags: str) -> list[Report]:
        found = check_drafts(REPLAY, drafts, *flags)
        for text, report in zip(drafts, found, strict=True):
            with self.subTest(draft=text[-600:]):
                self.assertEqual(report["verdict"], "accepted", report.get("error"))
        return found

    def refuse(
        self, cases: Sequence[tuple[str, str]], *flags: str, verdict: str = "rejected"
    ) -> None:
        """Each case is a part of the expected message, and a certificate."""
        found = check_drafts(REPLAY, [text for _, text in cases], *flags)
        for (message, text), report in zip(cases, found, strict=True):
            with self.subTest(draft=text[-600:]):
                self.assertEqual(report["verdict"], verdict, report.get("error"))
                self.assertIn(message, report["error"]["message"])
