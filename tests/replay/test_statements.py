"""Sections 6.1 to 6.3, 7.2 and 7.4: `ensures`, signatures, propositions and versions."""

from cases import DATA, LOOP, Cases, changed, draft_2
from support import draft

CLAUSE = "(ensures exact r ((<= n r)) _ (arith))"
# The identity, with an exact type and a loose one.
ENSURING = f"""(dlpcf 2)
    (statement id (for n) (returns 0 n) (ensures r (<= n r)) (weight $w) (program (fun x x)))
    {DATA} {LOOP} (index $w (+ 1 (sum a 1 0))) (assume truth () () ())
    (scope s () (n)) (scope in s (a) (< a 1))
    (step x (in ((x (nat n))) 0 x (nat n)) (ax))
    (step exact (s () $w (fun x x) (modal a 1 (nat n) (nat n))) (lam x x))
    (step loose (s () $w (fun x x) (modal a 1 (nat n) (nat 0 n)))
      (subs exact (each (modal a _ (each _ (nat (each (arith) _)))) _)))
    (theorem id loose _ {CLAUSE})"""
EXACT = changed(ENSURING, "(returns 0 n)", "(returns n)", "id loose", "id exact")
PLAIN = changed(EXACT, CLAUSE, "", "(ensures r (<= n r))", "")
HIGHER = """(dlpcf 2) (statement t (for n) (type (nat 0)) (weight 0) (program 0))
    (scope s () (n)) (step z (s () 0 0 (nat 0)) (num)) (theorem t z _)"""
PROPOSITION = draft_2(
    "(index $n n) (assume truth () () ()) (lemma p (n) ((<= 2 n)) ((<= 1 n)) () (arith @0))",
    "(proposition p (for n) (requires (<= 2 $n)) (shows (< 0 n)))",
)


def signed(text: str, signature: str) -> str:
    return changed(text, "(for n)", f"(for n) (signature {signature})")


def with_step(judgement: str, rule: str) -> str:
    """`ENSURING`, with this step to give the exact result."""
    step = f"(step other ({judgement}) {rule}) (theorem"
    return changed(ENSURING, "(theorem", step, "(ensures exact", "(ensures other")


class Ensures(Cases):
    def test_the_step_is_another_or_the_theorems_own(self) -> None:
        several = changed(ENSURING, "(<= n r)", "(= r n) (< r (+ n 1))", "_ (arith))", "_ _)")
        self.accept([ENSURING, EXACT, several])

    def test_near_misses(self) -> None:
        type_ = "(modal a 1 (nat n) (nat n))"
        scope = "(scope s () (n))", "(scope s () (n)) (scope more s () (<= n 5))"
        successor = "(step y (in ((x (nat n))) 0 (succ x) (nat (+ n 1))) (succ x)) (step exact"
        other = with_step("s () $w (fun x (succ x)) (modal a 1 (nat n) (nat (+ n 1)))", "(lam y x)")
        unused = with_step(f"s () $w (fun x x) {type_}", "(reuse exact () _)")
        higher = "(type (nat 0))", "(type (nat 0)) (ensures r (= r 0))"
        self.accept([unused])
        self.refuse(
            [
                ("negative coefficient", changed(ENSURING, "(<= n r)", "(< n r)")),
                ("one result", changed(ENSURING, "(ensures exact", "(ensures loose")),
                ("must be new", changed(ENSURING, " r ", " n ", "n r)", "n n)")),
                ("not in scope", changed(ENSURING, "(<= n r)", "(<= m r)")),
                ("not in scope", changed(ENSURING, "_ (arith))", "_ (arith (0 r)))")),
                ("constraints alone", changed(ENSURING, "(<= n r)", "(subtype (nat r) (nat n))")),
                ("evidently defined", changed(ENSURING, "(<= n r)", "(<= 0 (+ r (loop)))")),
                ("each goal needs", changed(ENSURING, "r)) _ (arith)", "r)) (each _) (arith)")),
                ("(fact+)", changed(ENSURING, "((<= n r))", "()")),
                ("theorem's scope", changed(unused, *scope, "other (s", "other (more")),
                ("must be empty", changed(unused, "other (s ()", "other (s ((y (nat 0)))")),
                ("the program of", changed(other, "(step exact", successor)),
                ("first-order", changed(HIGHER, *higher, "z _", "z _ (ensures z r ((= r 0)) _ _)")),
            ]
        )

    def test_a_step_with_no_copy_gives_no_result(self) -> None:
        no_copy = with_step(
            "s () $w (fun x x) (modal a 0 (nat n) (nat (+ n 9)))",
            "(subs exact (each (modal a (arith) (absurd @0)) _))",
        )
        self.refuse([("first-order", no_copy)])

    def test_the_statement_says_what_the_theorem_ensures(self) -> None:
        stated, why = "(ensures r (<= n r))", "must be as in the theorem"
        self.refuse(
            [
                (why, changed(ENSURING, stated, "")),
                (why, changed(ENSURING, CLAUSE, "")),
                (why, changed(ENSURING, stated, "(ensures q (<= n q))")),
                (why, changed(ENSURING, stated, "(ensures r (<= r n))")),
                (why, changed(ENSURING, stated, "(ensures r (<= n r) (<= n r))")),
                ("fact+", changed(PLAIN, "(returns n)", "(returns n) (ensures r)")),
                ("in that order", changed(ENSURING, stated, "", "(for n)", f"(for n) {stated}")),
            ]
        )

    def test_the_theorem_rests_on_the_step_and_on_both_proofs(self) -> None:
        use = "(by (use truth () _) {})"
        type_ = "(modal a 1 (nat n) (nat n))"
        hidden = [
            changed(ENSURING, "r)) _ (arith)", f"r)) {use.format('_')} (arith)"),
            changed(ENSURING, "r)) _ (arith)", f"r)) _ {use.format('(arith)')}"),
            with_step(f"s () $w (fun x x) {type_}", f"(reuse exact () {use.format('_')})"),
        ]
        stated = [changed(text, "(for n)", "(for n) (assumes truth)") for text in hidden]
        self.accept(stated, "--allow-assumptions")
        self.refuse([("--allow-assumptions", text) for text in stated])
        self.refuse([("must list truth", text) for text in hidden], "--allow-assumptions")


class Signatures(Cases):
    def test_signatures(self) -> None:
        good = ["(nat) nat", "((list bool)) (tree (* nat expr))"]
        self.accept([*[signed(PLAIN, s) for s in good], signed(ENSURING, "(bool) nat")])
        late = changed(PLAIN, "exact _ )", "exact _) (data (late () (C)))")
        self.refuse(
            [
                ("a sort for each variable", signed(PLAIN, "() nat")),
                ("a sort for each variable", signed(PLAIN, "(nat nat) nat")),
                ("cannot be an interval", signed(ENSURING, "(nat) bool")),
                ("first-order", signed(HIGHER, "(nat) nat")),
                ("not an earlier data type", signed(PLAIN, "((tree a)) nat")),
                ("not an earlier data type", signed(late, "(late) nat")),
                ("one sort for each", signed(PLAIN, "(nat) tree")),
                ("(signature (sort*) sort)", signed(PLAIN, "(nat)")),
                ("in that order", signed(signed(PLAIN, "(nat) nat"), "(nat) nat")),
            ]
        )


class Propositions(Cases):
    def test_a_proposition_says_what_its_lemma_does(self) -> None:
        self.accept([PROPOSITION, changed(PROPOSITION, " p ", " zero ")])
        subtyping = "(subtype (nat n) (nat n))"
        stated = "(proposition p (for) (shows (= 0 0)))"
        proved = "(lemma p () () ((= 0 0)) () _)"
        near_misses = [
            ("`for` must", "(for n)", "(for n m)"),
            ("`requires` must", "(requires (<= 2 $n))", ""),
            ("`shows` must", "(< 0 n)", "(<= 2 n)"),
            ("`assumes` must", "(shows", "(assumes truth) (shows"),
            ("clauses in order", "(shows (< 0 n))", "(shows)"),
            ("no lemma proves it", "(lemma p", "(lemma q"),
            ("not an earlier label", "(index $n n)", "", "(step zero", "(index $n n) (step zero"),
            ("constraints alone", "(< 0 n)", subtyping, "(<= 1 n)", subtyping, "(arith @0)", "_"),
            ("constraints alone", "((<= 2 n))", f"((<= 2 n) {subtyping})"),
            ("needs a conclusion", "((<= 1 n))", "()", "(arith @0)", "_"),
        ]
        self.refuse([(why, changed(PROPOSITION, *edits)) for why, *edits in near_misses])
        self.refuse(
            [
                ("no lemma proves it", draft_2("(assume p () () ((= 0 0)))", stated)),
                ("already names a proposition", draft_2(proved, stated * 2)),
                ("propositions must come", draft_2("(index $a 0)" + stated + proved)),
                ("a statement must follow", f"(dlpcf 2) {stated} {proved}"),
            ]
        )

    def test_a_proposition_that_rests_on_an_assumption_is_refused_by_default(self) -> None:
        hidden = changed(PROPOSITION, "(arith @0)", "(by (use truth () _) (arith @0))")
        stated = changed(hidden, "(shows", "(assumes truth) (shows")
        self.accept([stated], "--allow-assumptions")
        self.refuse([("--allow-assumptions", stated), ("must list truth", hidden)])


class Versions(Cases):
    def test_version_1_has_no_form_of_version_2(self) -> None:
        terms = "(:pair 0 0)", "(:fst 0)", "(:snd 0)", "(:make list nil)", "(:tag bool 0)"
        binary = "+", "-", "*", "/", "%", "min", "max", "<", "<=", "=", "<>", ">=", ">"
        records = [
            "(data (t () (C)))",
            *[f"({sort} $a {term})" for sort in ("index", "program") for term in terms],
            *[f"(program $a ({operator} 0 0))" for operator in binary],
            "(scope unused () () (<= 0 (:field list cons 0 0)))",
            "(lemma l () () () () (by (parts 0 0) _))",
            "(lemma l () () () () (by (whole 1 _) _))",
        ]
        files = [*map(draft_2, records), PROPOSITION]
        files += [changed(text, DATA, "") for text in (ENSURING, signed(PLAIN, "(nat) nat"))]
        self.accept(files)
        files.append(draft_2("(step s (() () 0 0 (nat 0)) (op))"))
        files.append(changed(ENSURING, DATA, "", "(ensures r (<= n r))", ""))
        self.refuse([("version 1", changed(text, "(dlpcf 2)", "(dlpcf 1)")) for text in files])

    def test_the_new_words_are_still_names_in_version_1(self) -> None:
        words = "pair", "fst", "op", "parts", "whole", "data", "ensures", "signature"
        self.accept([draft(f"(define ({w} ({w}) ({w} {w})))") for w in words])

    def test_no_other_version_is_read(self) -> None:
        versions = "0", "3", "02", "2 2"
        self.refuse([("starts with", changed(draft(), "dlpcf 1", f"dlpcf {v}")) for v in versions])
