"""Terms whose trees are too large to walk, or too deep for the C stack."""

import unittest

from support import REPLAY, check_drafts, draft, draft_with_weight

DEEP = 50_000


def doubling(sort: str, first: str, pattern: str) -> str:
    """Labels up to `$100`, each of which is `pattern` with the one before it for `X`."""
    later = [f"({sort} ${n + 1} {pattern.replace('X', f'${n}')})" for n in range(100)]
    return f"({sort} $0 {first})" + "".join(later)


def through_every_rule(index: str) -> str:
    """Lemmas that take an index in `x` through each walk of the logic."""
    return f"""(define (g (x) {index}))
        (lemma walks (x y) ((= x y)) ((<= 0 {index})) ()
          (by (unfold (g x) @0) (linear (sum x 2 {index})) (unfold (sum x 2 {index}))
              (have (<= 0 (sum x 2 {index})) (compute)) (arith)))
        (lemma instance () () () () (by (use walks (1 1) _) _))"""


TOTAL = "(define (f (x) x)) (lemma total (x) () ((= (f x) x)) () (by (unfold (f x)) _))"


class Scale(unittest.TestCase):
    def accepted(self, text: str, *flags: str) -> dict[str, str]:
        (report,) = check_drafts(REPLAY, [text], *flags)
        self.assertEqual(report["verdict"], "accepted", report.get("error"))
        return report["theorems"][0]

    def test_shared_indices_are_visited_once(self) -> None:
        for pattern in "(+ X X)", "(+ (sum a 1 X) (sum b 1 (max X b)))":
            with self.subTest(pattern=pattern):
                records = TOTAL + doubling("index", "(f x)", pattern) + through_every_rule("$100")
                self.accepted(draft(records), "--max-work", "1000000")

    def test_shared_types_are_visited_once(self) -> None:
        records = TOTAL + doubling("type", "(nat (f x))", "(modal a 1 X X)")
        records += """(lemma reflexive (x) () ((subtype $100 $100)) () _)
            (lemma instance () () () () (by (use reflexive (2) _) _))"""
        self.accepted(draft(records), "--max-work", "100000")

    def test_a_shared_weight_is_hashed_and_classed_but_its_text_is_cut(self) -> None:
        theorem = self.accepted(draft_with_weight("$100", doubling("index", "n", "(+ X X)")))
        self.assertEqual(theorem["growth"], "linear")
        self.assertTrue(theorem["weight"].endswith("... [cut short]"))
        self.assertLess(len(theorem["weight"]), 66_000)

    def test_the_size_of_a_shared_program_is_that_of_its_tree(self) -> None:
        text = "(dlpcf 1) (statement t (for) (returns 0) (weight 0) (program $100))"
        text += doubling("program", "0", "(ifz 0 X X)")
        text += """(scope yes () () (<= 0 0)) (scope no () () (<= 1 0))
            (step s0 (() () 0 0 (nat 0)) (num))"""
        for n in range(100):
            text += f"""(step y{n} (yes () 0 ${n} (nat 0)) (reuse s{n} () _))
                (step n{n} (no () 0 ${n} (nat 0)) (reuse s{n} () _))
                (step i{n} (() () (+ 0 0) ${n + 1} (nat 0)) (if s0 y{n} n{n}))
                (step s{n + 1} (() () 0 ${n + 1} (nat 0)) (subs i{n} (each _ (arith))))"""
        theorem = self.accepted(text + "(theorem t s100 _)")
        self.assertEqual(int(theorem["size"]), 2 * (3 * 2**100 - 2))

    def test_a_deep_index_passes_through_every_rule(self) -> None:
        deep = f"(index $deep (+ (f x){' 1' * DEEP}))"
        self.accepted(draft(TOTAL + deep + through_every_rule("$deep")))

    def test_deep_brackets_and_proofs_need_only_a_higher_limit(self) -> None:
        proof = "(each " * DEEP + "_" + ")" * DEEP
        text = draft(f"(lemma l () () ((defined {'(log2 ' * DEEP}0{')' * DEEP})) () {proof})")
        self.assertEqual(check_drafts(REPLAY, [text])[0]["verdict"], "undecided")
        self.accepted(text, "--max-nesting", str(2 * DEEP))

    def test_growth_without_end_meets_a_limit(self) -> None:
        variables = " ".join(f"x{n}" for n in range(5000))
        cases = [
            (
                "depth",
                "(define (f (n) (f (+ n 1)))) (lemma l () () ((defined (f 0))) () (compute))",
            ),
            ("work", "(lemma l (x y z) () ((<= 0 (^ (+ x y z 1) 100000))) () (arith))"),
            ("bits", "(lemma l () () ((<= 0 (^ 2 100000000))) () (arith))"),
            ("bits", f"(index $a {'9' * 400_000})"),
            ("memory", f"(index $a (+ {variables}))"),
        ]
        flags = {"work": ["--max-work", "1000000"], "memory": ["--max-memory", "10000000"]}
        for limit, records in cases:
            with self.subTest(records=records[:80]):
                (report,) = check_drafts(REPLAY, [draft(records)], *flags.get(limit, []))
                self.assertEqual(report["verdict"], "undecided")
                self.assertIn(f"--max-{limit} raises it", report["error"]["message"])
