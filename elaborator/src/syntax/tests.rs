//! What the parsers accept and build, what they refuse, imports, and the limits.

use std::fs;

use dlpcf_kernel::{Access, Op, Role};
use insta::assert_snapshot;

use super::limits::{MAX_BYTES, MAX_DEPTH, MAX_DIGITS, MAX_IMPORTS};
use super::{Callee, Comparison, Condition, Index, IndexId, Returns, Term, TermId};
use crate::{Error, ErrorKind, Source};

pub(super) fn parse(text: &str) -> Result<Source, Error> {
    Source::parse("test.pcf", text)
}

/// A constructor by its name, a field as `C.k`, and any other operator as the kernel calls it.
fn head(op: &Op) -> String {
    match op {
        Op::Operator(op) => head(op),
        Op::Compare(relation) => format!("{relation:?}"),
        Op::Data(Access(coding, role)) => match *role {
            Role::Make(at) => coding.constructors()[at].0.clone(),
            Role::Field(at, field) => format!("{}.{field}", coding.constructors()[at].0),
            Role::Tag => "tag".into(),
        },
        _ => format!("{op:?}"),
    }
}

fn show(source: &Source, id: TermId) -> String {
    let part = |id| show(source, id);
    match *source.term(id) {
        Term::Var(var) => source.var_name(var).to_owned(),
        Term::Nat(ref value) => value.to_string(),
        Term::Lam(var, body) => format!("(fun {} {})", source.var_name(var), part(body)),
        Term::Fix(var, body) => format!("(fix {} {})", source.var_name(var), part(body)),
        Term::App(function, argument) => format!("({} {})", part(function), part(argument)),
        Term::Succ(operand) => format!("(succ {})", part(operand)),
        Term::Pred(operand) => format!("(pred {})", part(operand)),
        Term::Op(ref op, ref operands) if operands.is_empty() => head(op),
        Term::Op(ref op, ref operands) => {
            let operands: Vec<_> = operands.iter().map(|&operand| part(operand)).collect();
            format!("({} {})", head(op), operands.join(" "))
        }
        Term::Ifz(test, zero, other) => {
            format!("(ifz {} {} {})", part(test), part(zero), part(other))
        }
        Term::Def(def) => format!("{}#{}", source.definition(def).name, def.position()),
    }
}

/// The term of `f`.
pub(super) fn term(text: &str) -> String {
    let source = parse(text).unwrap();
    show(&source, source.definition(source.lookup("f").unwrap()).term)
}

fn show_test(source: &Source, test: &Comparison) -> String {
    format!(
        "{:?}({}, {})",
        test.relation,
        show_index(source, test.left),
        show_index(source, test.right)
    )
}

fn show_index(source: &Source, id: IndexId) -> String {
    let (head, parts) = match source.index(id) {
        Index::Nat(value) => return value.to_string(),
        Index::Var(level) => return format!("v{level}"),
        Index::Binary(operator, left, right) => (format!("{operator:?}"), vec![*left, *right]),
        Index::If(tests, yes, no) => {
            let tests: Vec<String> = tests.iter().map(|test| show_test(source, test)).collect();
            (format!("If[{}]", tests.join(", ")), vec![*yes, *no])
        }
        Index::Call(Callee::Defined(function), args) => {
            (source.functions()[function.position()].name.clone(), args.clone())
        }
        Index::Call(Callee::Inferred(name), args) => (format!("?{name}"), args.clone()),
        Index::Call(callee, args) => (format!("{callee:?}"), args.clone()),
        Index::Build(builder, args) => (format!("{builder:?}"), args.clone()),
        Index::Match(value, cases) => {
            ("Match".into(), [*value].into_iter().chain(cases.iter().map(|it| it.body)).collect())
        }
        Index::Sum { var, bound, body } => (format!("Sum[{var}]"), vec![*bound, *body]),
        Index::Forest { var, start, trees, children } => {
            (format!("Forest[{var}]"), vec![*start, *trees, *children])
        }
    };
    format!(
        "{head}({})",
        parts.iter().map(|&part| show_index(source, part)).collect::<Vec<_>>().join(", ")
    )
}

/// The body of an index function that starts with `text`.
fn index(text: &str) -> String {
    let source = parse(&format!("index F{text}")).unwrap();
    show_index(&source, source.functions()[0].body)
}

#[test]
fn sugar_is_removed() {
    assert_eq!(term("let f x = let g y = y in g x"), "(fun x ((fun g (g x)) (fun y y)))");
    assert_eq!(term("let f = let rec g y = g y in g"), "((fun g g) (fix g (fun y (g y))))");
    assert_eq!(
        term("let f g x = ifz pred x then g x 1 else 007"),
        "(fun g (fun x (ifz (pred x) ((g x) 1) 7)))"
    );
}

#[test]
fn the_spellings_of_the_paper_give_the_same_term() {
    let plain = term("let rec f y z = ifz y then z else succ (f (pred y) z)");
    assert_eq!(term("let f = fix f.λy.λz.ifz y then z else s(f p(y) z)"), plain);
    assert_eq!(term("let f = fix f → \\y z. ifz y then z else s (f (p(y)) z)"), plain);
    assert_eq!(term("let f x = succ s(x)"), "(fun x (succ (succ x)))");
}

#[test]
fn s_and_p_are_names_where_they_are_bound() {
    assert_eq!(term("let p x = x let f s = s(p(1))"), "(fun s (s (p#0 1)))");
    assert_eq!(term("let rec f x = s(x) and s x = x"), "(fix f (fun x ((fix s (fun x x)) x)))");
}

#[test]
fn clause_words_are_names_in_programs() {
    assert_eq!(
        term("let f sum if costs import = import"),
        "(fun sum (fun if (fun costs (fun import import))))"
    );
}

#[test]
fn later_definitions_shadow_earlier_ones() {
    let text = "let f x = x claim f n let f y = f y claim f n returns n";
    assert_eq!(term(text), "(fun y (f#0 y))");
    let source = parse(text).unwrap();
    let shadowed: Vec<bool> =
        source.definitions().map(|(_, definition)| definition.shadowed).collect();
    assert_eq!(shadowed, [true, false]);
    assert_eq!(
        source.claims().iter().map(|claim| claim.def.position()).collect::<Vec<_>>(),
        [0, 1]
    );
}

#[test]
fn mutual_recursion_nests_fixpoints() {
    assert_eq!(
        term("let rec g x = h (f x) and f x = g x and h x = f (g x)"),
        "(fix f (fun x ((fix g (fun x ((fix h (fun x (f (g x)))) (f x)))) x)))"
    );
}

#[test]
fn index_operators_have_their_precedence() {
    assert_eq!(
        index("(a, b) = a - b - 2 * a % b ^ 2 ^ a"),
        "Sub(Sub(v0, v1), Mod(Mul(2, v0), Pow(v1, Pow(2, v0))))"
    );
    assert_eq!(
        index("(a) = 1 + if a < 1 and a > 2 then 3 else a / 4"),
        "Add(1, If[Lt(v0, 1), Gt(v0, 2)](3, Div(v0, 4)))"
    );
    assert_eq!(
        index("(a) = if a ≤ 1 and a ≥ 2 and a ≠ 3 then a × a · a else a − 1"),
        index("(a) = if a <= 1 and a >= 2 and a != 3 then a * a * a else a - 1")
    );
}

#[test]
fn data_in_an_index_has_its_precedence_and_its_scopes() {
    assert_eq!(index("(a, b) = a + 1 :: b :: []"), "Cons(Add(v0, 1), Cons(v1, Nil()))");
    assert_eq!(index("(a) = Some a + 1"), "Add(Named(\"Some\")(v0), 1)");
    assert_eq!(
        index("(a) = match (a, a) with (_, a) -> match a with [] -> 0 | _ :: r -> r"),
        "Match(Tuple(v0, v0), Match(v2, 0, v4))"
    );
}

#[test]
fn index_binders_cover_their_last_argument() {
    assert_eq!(index("(a) = sum(a < a, forest(b, a, a, b))"), "Sum[a](v0, Forest[b](v1, v1, v2))");
}

#[test]
fn index_calls_are_resolved() {
    assert_eq!(index("(n) = G(F(n), log2(n)) index G(a, b) = F(a)"), "G(F(v0), Log2(v0))");
    assert_eq!(index("(n) = fib.cost(n) + sum.1.result()"), "Add(?fib.cost(v0), ?sum.1.result())");
    assert_eq!(index("(min, sum) = min(min, sum, 1)"), "Min(Min(v0, v1), 1)");
    assert_eq!(index("(if, costs) = if if = costs then if else if"), "If[Eq(v0, v1)](v0, v0)");
}

#[test]
fn claims_and_lemmas_keep_their_clauses() {
    let source = parse(
        "claim f a b requires a < b and defined(a) requires b = 1 returns a..b costs (a + 1) * 2 decreases a, b
         let f x y = x
         lemma one n requires n > 0 shows n >= 1 and n != 0 decreases n
         assume two shows defined(2)",
    )
    .unwrap();
    let text = |id| source.text(source.index_span(id));
    let claim = &source.claims()[0];
    assert_eq!((claim.def, claim.params.join(" ")), (source.lookup("f").unwrap(), "a b".into()));
    assert!(matches!(
        claim.requires[..],
        [Condition::Compare(_), Condition::Defined(_), Condition::Compare(_)]
    ));
    assert!(
        matches!(claim.returns, Some(Returns::Between(low, high)) if [text(low), text(high)] == ["a", "b"])
    );
    assert_eq!((claim.costs.map(text), claim.decreases.len()), (Some("(a + 1) * 2"), 2));
    let shapes = source.lemmas().iter().map(|lemma| {
        (
            lemma.name.as_str(),
            lemma.assumed,
            [lemma.params.len(), lemma.requires.len(), lemma.shows.len(), lemma.decreases.len()],
        )
    });
    assert_eq!(
        shapes.collect::<Vec<_>>(),
        [("one", false, [1, 1, 2, 1]), ("two", true, [0, 0, 1, 0])]
    );
}

#[test]
fn ill_formed_sources_are_rejected_with_their_cause() {
    let long_line = format!("let f x = {} y {}", "x ".repeat(100), "x ".repeat(100));
    let texts = [
        "",
        "# nothing\n",
        "(certificate 1)",
        "let f x = (x\n\n",
        "let f x =\n\tg x",
        "let f x = f x",
        "let f x = s x",
        "let f index = 0",
        "let f x = x ^ 2",
        "let f g = g succ 1",
        "let f x = ifz x then 1",
        "let f = 1 and g = 2",
        "let rec f x = x and f y = y",
        "let café = 1",
        "let f = \u{202E}1 # \x1B[2J",
        "import \"lib.pcf",
        "import lib",
        &long_line,
        "index F(n) = m",
        "index F(n) = G(n)",
        "index F(n) = F(n, n)",
        "index F(n) = min(n)",
        "index F(n, n) = 0",
        "index F(n) = 0 index F(m) = 1",
        "index sum(n) = 0",
        "index F(n) = sum(i < i, 1)",
        "index F(n) = if defined(n) then 0 else 1",
        "index F(n) = f. cost(n)",
        "claim g n",
        "let f x = x claim f n claim f m",
        "let f x = x claim f n returns costs 1",
        "let f x = x claim f n costs 2n",
        "let f x = x claim f n costs 1 costs 2",
        "let f x = x claim f n requires 0 < n < 5",
        "lemma l n requires n > 0",
        "assume l n shows n = n decreases n",
        "lemma l shows 0 = 0 assume l shows 1 = 1",
    ];
    let messages = texts.map(|text| {
        let error = parse(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Rejected, "{error}");
        error.to_string()
    });
    assert_snapshot!(messages.join("\n"));
}

#[test]
fn every_prefix_of_a_source_is_accepted_or_rejected_at_a_place() {
    let text = "let rec f x = ifz x then s(x) else (λy. let z = y in z) (g x) and g = fix h → f\n\
                index F(n) = sum(i < n, if i ≤ 1 then f.cost(i) else 2^i) claim f n returns 0 .. F(n)";
    assert!(parse(text).is_ok());
    for (end, _) in text.char_indices() {
        if let Err(error) = parse(&text[..end]) {
            assert!(error.kind() == ErrorKind::Rejected && error.location().is_some(), "{error}");
        }
    }
}

/// Loads the first of `files` from a new folder.
pub(super) fn load(files: &[(&str, &[u8])]) -> Result<Source, (ErrorKind, String)> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    Source::load(folder.path().join(files[0].0)).map_err(|error| {
        let text =
            error.to_string().replace(folder.path().to_str().unwrap(), "").replace('\\', "/");
        (error.kind(), text.lines().next().unwrap().to_owned())
    })
}

#[test]
fn imports_are_relative_and_read_once() {
    let source = load(&[
        ("main.pcf", b"import \"lib/a.pcf\" let two = succ one import \"lib/../lib/b.pcf\""),
        ("lib/a.pcf", b"import \"b.pcf\"\r\nlet one = succ zero # caf\xE9\r\n"),
        ("lib/b.pcf", b"let zero = 0 claim zero returns Z() index Z() = 0"),
    ])
    .unwrap();
    let names: Vec<_> =
        source.definitions().map(|(_, it)| (it.name.as_str(), it.imported)).collect();
    assert_eq!(names, [("zero", true), ("one", true), ("two", false)]);
    assert!(source.claims()[0].imported);
}

#[test]
fn files_that_cannot_be_used_are_named() {
    let failure = |main: &[u8], other: &[u8]| {
        let (kind, line) = load(&[("a.pcf", main), ("b.pcf", other)]).unwrap_err();
        format!("{kind:?} {line}")
    };
    assert_snapshot!(failure(b"import \"b.pcf\"", b"import \"a.pcf\""), @"Rejected /b.pcf:1:8: imports form a cycle: /a.pcf -> /b.pcf -> /a.pcf");
    assert_snapshot!(failure(b"let x = 1 import \"b.pcf\"", b"let y = x"), @"Rejected /b.pcf:1:9: unknown name `x`");
    assert_snapshot!(failure(b"import \"c.pcf\"", b""), @"Usage /a.pcf:1:8: cannot read /c.pcf: there is no such file");
    assert_snapshot!(failure(b"import \"lib\"", b""), @"Usage /a.pcf:1:8: cannot read /lib: it is a folder, not a file");
    assert_snapshot!(failure(b"let caf\xE9 = 1", b""), @"Rejected /a.pcf:1:8: these bytes are not UTF-8; only a comment may hold them");
    assert_snapshot!(failure(&[0; 64], b""), @"Rejected /a.pcf: the file is not text: it holds NUL bytes");
}

/// Ways to nest `n` deep.
fn nested(n: usize) -> Vec<String> {
    let around = |head: &str, open: &str, close: &str| {
        format!("{head} = {}1{}", open.repeat(n), close.repeat(n))
    };
    vec![
        around("let f", "(", ")"),
        around("let f", "s(", ")"),
        around("let f", "\\x.", ""),
        around("let f", "ifz ", " then 0 else 1"),
        around("let f", "let x=0 in ", ""),
        around("let f g", "g(", ")"),
        format!("let f g = g{}", " 1".repeat(n)),
        format!("let f{} = 0", " x".repeat(n)),
        around("let rec g x = f x and f x", "g(", ")"),
        around("index F()", "(", ")"),
        around("index F()", "1+", ""),
        around("index F()", "1^", ""),
        around("index F(n)", "F(", ")"),
        format!("index F() = if {}0=0 then 0 else 0", "0=0 and ".repeat(n)),
    ]
}

pub(super) fn assert_limit(text: &str, cause: &str) {
    let error = parse(text).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(cause), "{error}");
    assert!(error.location().is_some() && error.to_string().len() < 500, "{error}");
}

#[test]
fn depth_is_limited() {
    for text in nested(5_000) {
        assert_eq!(parse(&text).err(), None);
    }
    for text in nested(100_000) {
        assert_limit(&text, "20000 levels");
    }
    let successors = |n| format!("let f = {}0{}", "s(".repeat(n), ")".repeat(n));
    assert_eq!(
        parse(&successors(MAX_DEPTH - 1)).unwrap().run("f", &[], u64::MAX).unwrap().value,
        (MAX_DEPTH - 1).into()
    );
    assert_limit(&successors(MAX_DEPTH), "20000 levels");
    for (head, repeated) in [("let f = ", "("), ("let f x = ", "x "), ("index F() = ", "1+")] {
        assert_limit(&format!("{head}{}1", repeated.repeat(1_000_000)), "20000 levels");
    }
}

#[test]
fn numerals_and_files_are_limited() {
    let numeral = |digits| format!("let f = {}", "9".repeat(digits));
    assert_eq!(term(&numeral(MAX_DIGITS)).len(), MAX_DIGITS);
    assert_limit(&numeral(MAX_DIGITS + 1), "100000 digits");
    let file = |bytes: usize| format!("let f = 0 #{}", "-".repeat(bytes - 11));
    assert_eq!(term(&file(MAX_BYTES)), "0");
    assert_limit(&file(MAX_BYTES + 1), "8 MiB");
}

#[test]
fn imports_are_limited() {
    let outcome = |count, names: usize| {
        let library: String = (0..names).map(|n| format!("let f{n} = 0\n")).collect();
        load(&[
            ("a.pcf", "import \"b.pcf\"\n".repeat(count).as_bytes()),
            ("b.pcf", library.as_bytes()),
        ])
        .err()
    };
    let limit = |line: &str| Some((ErrorKind::Limit, line.to_owned()));
    assert_eq!(outcome(MAX_IMPORTS, 1), None);
    assert_eq!(
        outcome(MAX_IMPORTS + 1, 1),
        limit("/a.pcf:1001:8: the source passes the limit of 1000 imports")
    );
    assert_eq!(
        outcome(501, 4000),
        limit("/a.pcf:501:8: the imports pass the limit of 2000000 names")
    );
}

#[test]
fn mutual_recursion_is_limited() {
    let group = |size: usize, body: &dyn Fn(usize) -> String| {
        format!(
            "let rec {}",
            (0..size).map(|n| format!("f{n} x = {}", body(n))).collect::<Vec<_>>().join(" and ")
        )
    };
    let complete = |size| {
        group(size, &|_| (0..size).fold("x".to_owned(), |inner, n| format!("f{n} ({inner})")))
    };
    assert_eq!(parse(&complete(10)).err(), None);
    assert_eq!(parse(&group(200, &|n| format!("f{} x", (n + 1) % 200))).err(), None);
    assert_limit(&complete(30), "30 mutually recursive definitions");
}
