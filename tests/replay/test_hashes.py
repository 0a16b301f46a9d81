"""Section 8: the statement hashes of version 2, worked out here from the spec's formulas."""

import sys

from cases import Cases, changed, draft_2
from support import ROOT, draft

sys.path.insert(0, str(ROOT / "certificates"))
from replay.blake3 import blake3


def h(*words: str | int) -> str:
    return blake3(" ".join(["dlpcf-statement", *map(str, words)]).encode())


NAT, ZERO, VAR0 = h("sort", "nat"), h("num", 0), h("var", 0)
TRIVIAL = h("theorem", 0, 0, ZERO, h("nat", ZERO, ZERO), ZERO)
TYPES = """(data (e () (E)))
    (data (u (p q) (Z) (A q (t p))) (t (p) (C (list (u p e)) (* nat bool))))"""
H_E = h("data", "e", h("record", h("type", "e", 0, h("constructor", "E"))))
P, Q = h("parameter", 0), h("parameter", 1)
FIELDS = (
    h("sort", "list", h("self", "u", P, h("sort", H_E))),
    h("sort", "*", NAT, h("sort", "bool")),
)
RECORD = h(
    "record",
    h("type", "t", 1, h("constructor", "C", *FIELDS)),
    h("type", "u", 2, h("constructor", "Z"), h("constructor", "A", Q, h("self", "t", P))),
)
H_U = h("data", "u", RECORD)


class Hashes(Cases):
    def assert_hashes(self, cases: dict[str, str], kind: str = "theorems") -> None:
        found = self.accept(list(cases), "--allow-assumptions")
        self.assertEqual([report[kind][0]["statement"] for report in found], list(cases.values()))

    def test_ensures_and_then_a_signature_wrap_the_hash(self) -> None:
        plain = draft_2(TYPES)
        conditions = "(= r 0) (< r 1)"
        ensures = "(weight", f"(ensures r {conditions}) (weight"
        proof = "zero zero _", f"zero zero _ (ensures zero r ({conditions}) _ (compute))"
        one = h("num", 1)
        ensured = h("ensures", TRIVIAL, h("=", VAR0, ZERO), h("<=", h("+", VAR0, one), one))
        signature, sort = ("(for)", "(for) (signature () (u nat nat))"), h("sort", H_U, NAT, NAT)
        self.assert_hashes(
            {
                draft(): TRIVIAL,
                plain: TRIVIAL,
                changed(plain, "(for)", "(for) (signature () nat)"): TRIVIAL,
                changed(plain, *signature): h("signature", TRIVIAL, sort),
                changed(plain, *ensures, *proof): ensured,
                changed(plain, *ensures, *proof, *signature): h("signature", ensured, sort),
            }
        )

    def test_operators_are_hashed_by_their_own_heads(self) -> None:
        true, false = h(":make", "bool", "true"), h(":make", "bool", "false")
        result = h("if", ZERO, true, false, true)
        program = h("<", true, ZERO)
        text = """(dlpcf 2) (statement t (for) (returns $r) (weight (+ 0 0)) (program $p))
            (index $t (:make bool true)) (index $r (if 0 $t (:make bool false) $t))
            (program $p (< (:make bool true) 0))
            (step a (() () 0 (:make bool true) (nat $t)) (op)) (step b (() () 0 0 (nat 0)) (num))
            (step c (() () (+ 0 0) $p (nat $r)) (op a b)) (theorem t c _)"""
        weight = h("+", ZERO, ZERO)
        self.assert_hashes({text: h("theorem", 0, 0, program, h("nat", result, result), weight)})

    def test_propositions_and_the_indices_on_data(self) -> None:
        indices = {
            "(:pair (:fst x) (:snd x))": h(":pair", h(":fst", VAR0), h(":snd", VAR0)),
            "(:make u A x 0)": h(":make", H_U, "A", VAR0, ZERO),
            "(:field 5 tuple 3 x)": h(":field", 5, "tuple", 3, VAR0),
            "(:tag list x)": h(":tag", "list", VAR0),
        }
        assumed, given = h("assume", 0, 0), h("<=", ZERO, VAR0)
        cases = {
            draft_2(
                f"""{TYPES} (assume a () () ())
                (lemma p (x y) ((<= 0 x)) ((= {i} {i})) () (by (use a () _) _))""",
                f"(proposition p (for x y) (requires (<= 0 x)) (assumes a) (shows (= {i} {i})))",
            ): h("proposition", 2, 1, 1, given, h("=", hashed, hashed), assumed)
            for i, hashed in indices.items()
        }
        self.assert_hashes(cases, "propositions")
