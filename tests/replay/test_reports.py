"""What the reports say of version 2: terms, names, signatures, `ensures` and propositions."""

from cases import DATA, NIL, Cases, changed, draft_2, showing
from support import REPLAY, check_drafts, draft_with_weight, run
from test_statements import ENSURING, PLAIN, PROPOSITION, signed


def text_of(certificate: str) -> str:
    result = run(REPLAY, "--unsealed", "--allow-assumptions", "-", stdin=certificate.encode())
    return result.stdout.decode()


class Terms(Cases):
    def assert_facts(self, cases: dict[str, str], *context: str) -> None:
        found = self.accept([showing(fact, *context) for fact in cases])
        shown = [report["propositions"][0]["shows"][0] for report in found]
        self.assertEqual(shown, list(cases.values()))

    def assert_indices(self, cases: dict[str, str], *context: str) -> None:
        self.assert_facts({f"(defined {i})": f"defined({t})" for i, t in cases.items()}, *context)

    def test_data_is_printed_with_its_constructors(self) -> None:
        self.assert_indices(
            {
                NIL: "[]",
                "(:make list cons x y)": "x :: y",
                f"(:make list cons 1 (:make list cons 2 {NIL}))": "[1; 2]",
                f"(:make list cons {NIL} (:make list cons (:make list cons x y) {NIL}))": (
                    "[[]; x :: y]"
                ),
                "(:make list cons (+ x 1) (:make list cons x y))": "x + 1 :: x :: y",
                "(:make list cons (:make list cons x y) y)": "(x :: y) :: y",
                "(:make list cons (if x 0 1 2) 0)": "(if x <= 0 then 1 else 2) :: 0",
                "(+ (:make list cons x y) 1)": "(x :: y) + 1",
                "(:pair x (:pair y 0))": "(x, (y, 0))",
                "(:make 3 tuple x y 0)": "(x, y, 0)",
                "(:fst (:snd x))": "fst(snd(x))",
                "(:make tree Node x (:make bool true) (:make tree Leaf))": "Node(x, true, Leaf)",
                "(:field list cons 0 (:field list cons 1 x))": "head(tail(x))",
                "(:field tree Node 2 x)": "field(tree, Node, 2)(x)",
                "(:field 3 tuple 0 x)": "field(3, tuple, 0)(x)",
                "(:tag colour x)": "tag(colour)(x)",
            }
        )

    def test_a_test_of_a_tag_names_the_constructor_only_if_there_is_exactly_one(self) -> None:
        tag = "(:tag colour x)"
        self.assert_facts(
            {
                f"(<= {tag} 0)": "x is Red",
                f"(= {tag} 1)": "x is Green",
                f"(= 1 {tag})": "x is Green",
                f"(<= 2 {tag})": "x is Blue",
                f"(<= {tag} 1)": "tag(colour)(x) <= 1",
                f"(<= {tag} 2)": "tag(colour)(x) <= 2",
                f"(< {tag} 0)": "tag(colour)(x) < 0",
                f"(<= 0 {tag})": "0 <= tag(colour)(x)",
                f"(<= 1 {tag})": "1 <= tag(colour)(x)",
                f"(= {tag} 3)": "tag(colour)(x) = 3",
                f"(= {tag} y)": "tag(colour)(x) = y",
                f"(<= 1 (+ (- {tag} 1) (- 1 {tag})))": "tag(colour)(x) != 1",
                "(<= 1 (:tag list x))": "x is _ :: _",
                "(= (:tag bool x) 1)": "x is true",
                "(= (:tag 3 x) 0)": "tag(3)(x) = 0",
            }
        )
        self.assert_indices(
            {
                "(if (:tag list x) 0 y 7)": "if x is [] then y else 7",
                f"(if (+ (- {tag} 1) (- 1 {tag})) 0 y 7)": "if x is Green then y else 7",
            }
        )

    def test_a_constructor_has_its_type_unless_its_name_says_which_it_is(self) -> None:
        types = "(data (s () (A) (B) (true) (x) (Nat) (C.D)) (t () (A) (nil)) (u.v () (B)))"
        self.assert_indices(
            {
                "(:make s A)": "s.A",
                "(:make t A)": "t.A",
                "(:make s true)": 's."true"',
                "(:make s x)": 's."x"',
                "(:make t nil)": 't."nil"',
                "(:make s Nat)": "s.Nat",
                "(:make s C.D)": r's."C\.D"',
                "(:make u.v B)": r'"u\.v".B',
            },
            types,
        )

    def test_a_name_cannot_pass_for_a_word_or_a_constructor(self) -> None:
        symbols = "(define (fst (x) 0) (head (x) 0) (Some (x) 0) (s.A () 0) (f.cost (x) 0))"
        self.assert_indices(
            {
                "(:pair true Leaf)": '("true", "Leaf")',
                "(fst (head (Some is)))": '"fst"("head"("Some"("is")))',
                "(f.cost (s.A))": r'f.cost("s\.A"())',
                "(sum Leaf 2 (sum false 2 (+ Leaf false)))": (
                    "sum(leaf < 2, sum(false1 < 2, leaf + false1))"
                ),
                "(sum X 2 (+ X x))": "sum(x1 < 2, x1 + x)",
            },
            DATA + symbols,
            "x true Leaf is",
        )

    def test_version_1_keeps_its_names(self) -> None:
        old = draft_with_weight("(fst (F n))", "(define (fst (true) true) (F (N) N))")
        first, second = self.accept([old, changed(old, "dlpcf 1", "dlpcf 2")])
        self.assertEqual(first["theorems"][0]["equations"], ["fst(true) = true", "F(N) = N"])
        self.assertEqual(second["theorems"][0]["weight"], '"fst"("F"(n))')

    def test_a_failure_prints_the_operators_of_a_program(self) -> None:
        cases = {
            "(* (app f x) (+ x (- 1 2)))": "f x * (x + (1 - 2))",
            "(= (< x 1) (<> x (% x 2)))": "(x < 1) = (x <> x % 2)",
            "(app f (min min x) (>= x 0))": 'f min("min", x) (x >= 0)',
            f"(:make list cons (succ x) (:make list cons (:pair x 0) {NIL}))": "[succ x; (x, 0)]",
            "(:make list cons (fun y y) (:snd x))": "(fun y -> y) :: snd(x)",
            "(ifz (:tag tree x) true (:make tree Leaf))": 'ifz tag(tree)(x) then "true" else Leaf',
        }
        drafts = [draft_2(f"{DATA}(step s (() () 0 {t} (nat 0)) (num))") for t in cases]
        found = [report["error"]["terms"][0] for report in check_drafts(REPLAY, drafts)]
        self.assertEqual(found, list(cases.values()))


class Statements(Cases):
    def test_a_signature_comes_with_the_declarations_that_it_reaches(self) -> None:
        types = "(data (rose (a) (Rose a (list (rose a)) (* (option a) bool)))) (index $w"
        text = changed(signed(PLAIN, "((list (tree nat))) (* (rose bool) nat)"), "(index $w", types)
        (theorem,) = self.accept([text])[0]["theorems"]
        sorts = {"params": ["list (tree nat)"], "result": "(rose bool, nat)"}
        data = [
            "tree a = Leaf | Node(tree a, a, tree a)",
            "rose a = Rose(a, list (rose a), (option a, bool))",
            "option a = None | Some(a)",
        ]
        self.assertEqual((theorem["signature"], theorem["data"]), (sorts, data))
        lines = text_of(text).splitlines()
        self.assertIn("  signature  (n : list (tree nat)) -> (rose bool, nat)", lines)
        self.assertIn(f"  data       {data[2]}", lines)

    def test_a_field_with_nothing_to_say_is_left_out(self) -> None:
        old = changed(PLAIN, DATA, "", "dlpcf 2", "dlpcf 1")
        first, *others = self.accept([old, PLAIN, signed(PLAIN, "(nat) nat")])
        for report in others:
            self.assertEqual(report["theorems"], first["theorems"])
            self.assertEqual(list(report), ["file", "verdict", "hash", "theorems"])

    def test_ensures_names_the_result_and_brings_its_equations(self) -> None:
        conditions = "(= (f r) (f n)) (defined (:make box Box r))"
        total = "(define (f (x) (:tag unit x))) (lemma l (x) () ((defined (f x))) () (by "
        total += "(unfold (f x)) _)) (index $w"
        text = changed(ENSURING, "(<= n r)", conditions, "_ (arith))", "_ _)", "(index $w", total)
        (theorem,) = self.accept([text])[0]["theorems"]
        self.assertEqual(theorem["result"], "r")
        self.assertEqual(theorem["ensures"], ["f(r) = f(n)", "defined(Box(r))"])
        self.assertEqual(theorem["equations"], ["f(x) = tag(unit)(x)"])
        self.assertEqual(theorem["data"], ["box a = Box(a)", "unit = Unit"])
        self.assertIn("  ensures    for the result r: f(r) = f(n)\n", text_of(text))

    def test_the_result_cannot_pass_for_the_weight_or_for_a_word(self) -> None:
        weight, true = [changed(ENSURING, " r", f" {r}") for r in ("weight", "true")]
        self.assertIn("*(W + 1) in all, with W for the bound above", text_of(weight))
        self.assertIn('for the result "true": n <= "true"\n', text_of(true))

    def test_a_proposition_has_its_conditions_and_assumptions(self) -> None:
        proof = "(arith @0)", "(by (use truth () _) (arith @0))"
        text = changed(PROPOSITION, *proof, "(shows", "(assumes truth) (shows")
        (proposition,) = self.accept([text], "--allow-assumptions")[0]["propositions"]
        statement = proposition.pop("statement")
        expected = {"name": "p", "params": ["n"], "requires": ["2 <= n"], "shows": ["1 <= n"]}
        expected |= {"assumptions": ["truth: nothing"], "equations": []}
        self.assertEqual(proposition, expected)
        lines = [
            "proposition p n",
            "  ONLY IF    2 <= n",
            "  ASSUMING   truth: nothing",
            "  shows      1 <= n",
            f"  statement  {statement}",
        ]
        self.assertEqual(text_of(text).splitlines()[-6:-1], lines)

    def test_a_theorem_cannot_pass_for_a_proposition(self) -> None:
        self.assertIn('\n"proposition" n\n', text_of(changed(PLAIN, " id ", " proposition ")))


class Growth(Cases):
    def test_nothing_is_said_of_a_weight_that_depends_on_a_code(self) -> None:
        def weighing(weight: str) -> str:
            return f"""(dlpcf 2)
                (statement t (for l n) (signature ((list nat) nat) nat) (requires (<= $v $w))
                  (returns 0) (weight $w) (program (fun x (fun y 0))))
                (define (loop () (loop)))
                (index $w {weight}) (index $u (+ 1 (sum b 1 0))) (index $v (+ 1 (sum a 1 $u)))
                (type $g (modal b 1 (nat n) (nat 0))) (type $f (modal a 1 (nat l) $g))
                (scope s () (l n) (<= $v $w)) (scope a s (a) (< a 1)) (scope b a (b) (< b 1))
                (step z (b ((y (nat n)) (x (nat l))) 0 0 (nat 0)) (num))
                (step g (a ((x (nat l))) $u (fun y 0) $g) (lam z y))
                (step f (s () $v (fun x (fun y 0)) $f) (lam g x))
                (step w (s () $w (fun x (fun y 0)) $f) (subs f _))
                (theorem t w _)"""

        cases = {
            "7": "constant",
            "(* n n)": "quadratic",
            "(if (:tag list l) 0 2 n)": "linear",
            "(+ (:tag list l) 2)": "constant",
            "l": None,
            "(+ n (log2 l))": None,
            "(:fst n)": None,
            "(:pair n n)": None,
            "(:field list cons 0 l)": None,
            "(:make list cons n n)": None,
            "(:tag list (loop))": None,
        }
        found = self.accept([weighing(weight) for weight in cases])
        self.assertEqual([r["theorems"][0]["growth"] for r in found], list(cases.values()))
