"""Section 2.1: the values of pairs, and what it costs to evaluate them."""

from cases import Cases, draft_2, pair

SYMBOLS = """(define
    (upto (n) (if n 0 (:make list nil) (:make list cons n (upto (- n 1)))))
    (again (n end) (if n 0 end (:pair n (again (- n 1) end))))
    (length (l) (if (:tag list l) 0 0 (+ (length (:field list cons 1 l)) 1)))
    (reverse (l r) (if l 0 r (reverse (:snd l) (:pair (:fst l) r))))
    (twice (n x) (if n 0 x (twice (- n 1) (:pair x x))))
    (square (n x) (if n 0 x (square (- n 1) (* x x))))
    (stuck (x) (stuck x)))
    (data (colour () (Red) (Green) (Blue)))"""
BIG = 10**30
MODEST = "--max-work", "3000000"


def computed(*goals: str) -> str:
    return draft_2(f"{SYMBOLS}(lemma l () () ({' '.join(goals)}) () (compute))")


def distance(i: str, j: str) -> str:
    return f"(+ (- {i} {j}) (- {j} {i}))"


class Pairs(Cases):
    def test_a_pair_is_its_number_at_every_size(self) -> None:
        # The pairs of the fourth and fifth are on either side of 2^64.
        sizes = [0, 1, 2, 3_037_000_499, 3_037_000_500, 6_074_000_999, 2**64 - 1, 2**64, BIG]
        true, false = ["(= (:fst 0) 0)", "(= (:snd 0) 0)"], []
        for a, b in [(a, b) for a in sizes for b in sizes]:
            p, n = f"(:pair {a} {b})", pair(a, b)
            true += [f"(= {p} {n})", f"(= (:fst {n}) {a})", f"(= (:snd {n}) {b})"]
            true += [f"(<= {p} {n})", f"(<= {n} {p})", f"(= (+ {p} 1) {n + 1})"]
            true += [f"(= (min {p} {n + 1}) {n})", f"(= (max {p} {n - 1}) {n})"]
            true += [f"(= (:pair {p} {n}) (:pair {n} {p}))", f"(= (:pair {p} 1) {pair(n, 1)})"]
            true += [f"(<= {p} (:pair {a + 1} {b}))", f"(<= 1 {distance(p, str(n + 1))})"]
            false += [f"(= {p} {n + 1})", f"(<= {p} {n - 1})", f"(<= {n + 1} {p})"]
            false += [f"(<= (:pair {a} {b + 1}) {p})", f"(= {p} (:pair {a} {b + 1}))"]
            false += [f"(<= 1 {distance(p, str(n))})", f"(= 1 {distance(p, str(n + 2))})"]
        self.accept([computed(*true)])
        self.refuse([("evaluates to false", computed(goal)) for goal in false])

    def test_a_long_list_needs_no_arithmetic(self) -> None:
        long, same, other = "(upto 5000)", "(again 5000 0)", "(again 5000 1)"
        goals = [
            f"(= (length {long}) 5000)",
            f"(= (reverse (reverse {long} 0) 0) {same})",
            f"(defined {long}) (<= 1 {long}) (subtype (nat {long}) (nat 0 {same}))",
            f"(= (max 7 {long}) (min {long} {same}))",
            f"(= (if {distance(long, same)} 0 7 8) 7) (= (if {distance(long, other)} 0 7 8) 8)",
            f"(= (:tag colour (:pair {long} 0)) 2)",
            f"(= (:field 4294967295 tuple 4294967294 {long}) 0)",
        ]
        self.accept([computed(*goals)], *MODEST)
        self.refuse([("evaluates to false", computed(f"(= {long} {other})"))], *MODEST)

    def test_pairs_that_share_are_compared_once(self) -> None:
        # The leaves are one number in two forms, so no cell is common to both sides.
        left, right = f"(twice 1000 (:pair {BIG} 0))", f"(twice 1000 {pair(BIG, 0)})"
        self.accept([computed(f"(= {left} {right})", f"(<= {left} {right})")], *MODEST)
        unequal = f"(= (:pair {left} 0) (:pair {right} 1))"
        self.refuse([("evaluates to false", computed(unequal))], *MODEST)
        self.refuse([("its own value", computed(f"(defined (stuck {left}))"))], *MODEST)

    def test_a_number_that_is_too_large_meets_the_limit_after_little_work(self) -> None:
        goals = [
            "(defined (+ (upto 5000) 1))",
            "(defined (log2 (twice 1000 0)))",
            "(defined (sum a (upto 100) 0))",
            "(<= (twice 1000 1) (twice 1000 2))",
            "(defined (square 1000 3))",
        ]
        cases = [("--max-bits", computed(goal)) for goal in goals]
        self.refuse(cases, *MODEST, verdict="undecided")

    def test_cells_and_unfoldings_count_against_the_limits(self) -> None:
        cells = computed(f"(defined (sum a 100000 (:tag list (:pair {BIG} a))))")
        self.refuse([("--max-memory", cells)], "--max-memory", "4000000", verdict="undecided")
        field = "(lemma l () () () () (by (unfold (:field 4294967295 tuple 4294967294 0)) _))"
        self.refuse([("--max-depth", draft_2(field))], *MODEST, verdict="undecided")
