"""Data whose codes are too large to compute, or whose terms are too deep for the C stack."""

from cases import NIL, Cases, draft_2, showing

DEEP = 50_000


def returning_a_literal(length: int) -> str:
    """A theorem on the program `[1; 2; ...]`, typed item by item."""
    literal = "".join(f"(:make list cons {n} " for n in range(1, length + 1)) + NIL + ")" * length
    records = [
        f"(dlpcf 2) (statement t (for) (signature () (list nat)) (returns {literal}) (weight 0)",
        f"(program {literal})) (index $i{length + 1} {NIL}) (program $p{length + 1} {NIL})",
        f"(step s{length + 1} (() () 0 {NIL} (nat {NIL})) (op))",
    ]
    records += [
        f"""(index $i{n} (:make list cons {n} $i{n + 1}))
        (program $p{n} (:make list cons {n} $p{n + 1}))
        (step n{n} (() () 0 {n} (nat {n})) (num))
        (step o{n} (() () (+ 0 0) $p{n} (nat $i{n})) (op n{n} s{n + 1}))
        (step s{n} (() () 0 $p{n} (nat $i{n})) (subs o{n} (each _ (arith))))"""
        for n in range(length, 0, -1)
    ]
    return " ".join([*records, "(theorem t s1 (compute))"])


class DataScale(Cases):
    def test_a_literal_of_a_thousand_items_is_checked_and_printed(self) -> None:
        (report,) = self.accept([returning_a_literal(1000)], "--max-work", "2000000")
        literal = f"[{'; '.join(map(str, range(1, 1001)))}]"
        self.assertEqual(report["theorems"][0]["low"], literal)

    def test_a_deep_list_is_built_compared_and_dropped(self) -> None:
        symbol = "(define (f (n end) (if n 0 end (:make list cons 7 (f (- n 1) end)))))"
        goal = f"(= (f {DEEP} 0) (f {DEEP // 2} (f {DEEP // 2} 0)))"
        self.accept([draft_2(f"{symbol}(lemma l () () ({goal}) () (compute))")])

    def test_lists_that_share_a_long_tail_are_printed_in_bounded_time(self) -> None:
        records = [f"(index $t0 {NIL}) (index $h0 0)"]
        records += [f"(index $t{n + 1} (:make list cons 0 $t{n}))" for n in range(5000)]
        records += [f"(index $h{n + 1} (:make list cons $h{n} $t5000))" for n in range(5000)]
        (report,) = self.accept([showing("(defined $h5000)", "".join(records))])
        (shown,) = report["propositions"][0]["shows"]
        self.assertTrue(shown.startswith(f"defined({'[' * 5000}0; 0; "))
        self.assertTrue(shown.endswith("... [cut short]"))

    def test_a_deep_sort_is_grounded_hashed_and_printed(self) -> None:
        depth = DEEP // 2
        types = f"(data (box (a) (Box a)) (t () (C {'(box ' * depth}nat{')' * depth})))"
        text = showing("(defined (:tag t x))", types)
        (report,) = self.accept([text], "--max-nesting", str(DEEP))
        self.assertEqual(report["propositions"][0]["data"][0].count("box"), depth)
