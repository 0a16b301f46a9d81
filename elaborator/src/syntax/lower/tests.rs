//! The terms that patterns compile to, their weights, missed and unreached cases, and the limits.

use fastrand::Rng;
use insta::assert_snapshot;

use crate::syntax::tests::{assert_limit, parse, term};
use crate::{Machine, Source};

/// What `f` returns on these arguments, and the weight.
fn run(source: &Source, args: &[&str]) -> (String, u64) {
    let args = source.arguments("f", args).unwrap();
    let run = source.evaluate(Machine::Cek, "f", &args, 1_000_000).unwrap();
    (run.value.to_string(), run.weight)
}

#[test]
fn a_match_is_a_balanced_tree_of_tests_on_tags() {
    assert_snapshot!(
        term("let f = function [] -> 0 | x :: _ -> x"),
        @"(fun xs (ifz (Greater (tag xs) 0) 0 (cons.0 xs)))"
    );
    assert_snapshot!(
        term("type t = A | B | C | D let f x = match x with D -> 4 | C -> 3 | B -> 2 | A -> 1"),
        @"(fun x (ifz (Greater (tag x) 1) (ifz (Greater (tag x) 0) 1 2) (ifz (Greater (tag x) 2) 3 4)))"
    );
    assert_snapshot!(
        term("type t = A | B | C | D | E let f x = match x with D | E -> 1 | _ -> 0"),
        @"(fun x (ifz (Greater (tag x) 2) 0 1))"
    );
    assert_snapshot!(
        term("let f = function 7 -> 0 | n when n < 3 -> 1 | n -> n"),
        @"(fun n (ifz (Equal n 7) (ifz (Less n 3) n 1) 0))"
    );
}

#[test]
fn a_pattern_that_cannot_fail_has_no_test() {
    assert_eq!(term("let f (a, (_, b, _)) = a + b"), "(fun v (Add (Fst v) (tuple.1 (Snd v))))");
    assert_eq!(term("type w = W of nat let f x = let W n = x in n"), "(fun x ((fun w (W.0 w)) x))");
    assert_eq!(term("let f ((a, _) as both) = both, a"), "(fun both (Pair both (Fst both)))");
}

#[test]
fn an_unnamed_parameter_gets_a_name_that_is_free() {
    let text = "let ys = 0 let f xs = function [] -> xs | _ :: r -> r";
    let source = parse(text).unwrap();
    assert_eq!(source.definition(source.lookup("f").unwrap()).params, ["xs", "zs"]);
    assert_eq!(
        term("let f n = function 0 -> n | n -> n"),
        "(fun n (fun n2 (ifz (Equal n2 0) n2 n)))"
    );
}

#[test]
fn only_a_binding_has_weight() {
    for (body, value, weight) in [
        ("match xs with [_; y] when y > 1 -> y | _ -> 0", "2", 1),
        (
            "match (xs : nat list) with _ :: r -> (match r with y :: _ -> y | [] -> 0) | [] -> 0",
            "2",
            1,
        ),
        ("match 0 :: xs with x :: _ -> x | [] -> 9", "0", 2),
        ("match one with 1 -> xs | _ -> []", "[1; 2]", 2),
        ("match xs, xs with a, _ -> a", "[1; 2]", 2),
        ("(function [] -> 0 | x :: _ -> x) xs", "1", 2),
        ("let (a, b) = (xs, 3) in b", "3", 2),
        ("(fun (a, b) (c, _) -> b + c) (xs, 1) (2, 3)", "3", 3),
        ("match id with g -> g xs", "[1; 2]", 3),
        (
            "xs, 1 > 2 && id true, 1 < 2 || id false, not (id false)",
            "([1; 2], false, true, true)",
            2,
        ),
        ("xs, max 1 2, snd (0, 5 - 7), 7 / 0, 7 mod 0", "([1; 2], 2, 0, 0, 7)", 1),
        ("let larger = max 3 in xs, larger 2", "([1; 2], 3)", 4),
        ("id fst (xs, 0)", "[1; 2]", 3),
    ] {
        let text = format!("let one = 1 let id x = x let f (xs : nat list) = {body}");
        assert_eq!(run(&parse(&text).unwrap(), &["[1; 2]"]), (value.into(), weight), "{body}");
    }
}

#[test]
fn a_missed_case_is_shown_by_an_example() {
    let texts = [
        "let f = function [] -> 0",
        "let f = function [] -> 0 | _ :: _ :: _ -> 1",
        "let f = function 0 | 1 | 3 -> 0",
        "let f x y = match x, y with true, _ -> 0 | _, [] -> 1",
        "let f = function None -> 0 | Some None -> 1 | Some (Some []) -> 2",
        "let f = function [] | [] :: _ -> 0",
        "type t = L | N of t * nat * t\nlet f = function L | N (L, _, _) -> 0",
        "type w = W of bool * nat\nlet f (W (true, n)) = n",
        "let f xs = let x :: _ = xs in x",
        "let f = function n when n > 0 -> 1",
        "let f x = match x with _ -> 0 | y -> (match y with 0 -> 1)",
    ];
    assert_snapshot!(texts.map(|text| parse(text).unwrap_err().to_string()).join("\n"));
    let long = format!("let f = function {}_ -> 0", "_ :: ".repeat(200));
    let ended = (0..199).fold(long, |text, n| text + &format!(" | [{}] -> 0", "_;".repeat(n)));
    let message = parse(&ended).unwrap_err().message().to_owned();
    assert!(message.len() < 300 && message.ends_with("...`"), "{message}");
}

#[test]
fn a_case_that_is_never_reached_is_a_warning() {
    let text = "let f = function\n  | [x] | [_; x] -> (match x with _ -> 0 | 1 -> 1)\n  | _ -> 2\n  | [] -> 3";
    let warnings: Vec<_> = parse(text).unwrap().warnings().map(|it| it.to_string()).collect();
    assert_snapshot!(warnings.join("\n"));
    let many = format!("let f = function _ -> 0{}", " | _ -> 0".repeat(500));
    assert_eq!(parse(&many).unwrap().warnings().count(), 100);
}

#[test]
fn many_constructors_and_numerals_stay_small() {
    let cases = |count, case: fn(usize) -> String| (0..count).map(case).collect::<String>();
    let text = format!(
        "type t = {} let f a b = match a, b with {} | _ -> 50",
        cases(50, |n| format!("| C{n} ")),
        cases(50, |n| format!("| C{n}, C{n} -> {n} "))
    );
    assert!(term(&text).matches("ifz").count() < 3 * 50);
    let source = parse(&text).unwrap();
    for (args, value) in [(["C0", "C0"], "0"), (["C37", "C37"], "37"), (["C49", "C48"], "50")] {
        assert_eq!(run(&source, &args), (value.into(), 3));
    }
    let table =
        format!("let f = function {} | _ -> 0", cases(5_000, |n| format!("| {n} -> {} ", 2 * n)));
    assert_eq!(run(&parse(&table).unwrap(), &["4321"]), ("8642".into(), 1));
}

#[test]
fn exponential_trees_reach_a_limit() {
    // Case `n` looks at parts `2n` and `2n + 1`, so all later cases follow each of its two failures.
    let pairs = |count: usize| {
        let case = |n| {
            let parts: Vec<_> =
                (0..2 * count).map(|at| if at / 2 == n { "true" } else { "_" }).collect();
            format!("| {} -> {n} ", parts.join(", "))
        };
        format!("let f = function {} | _ -> 0", (0..count).map(case).collect::<String>())
    };
    assert_eq!(parse(&pairs(8)).err(), None);
    assert_limit(&pairs(40), "10000000 steps");
    assert_limit(
        &format!("let f = function {}_ -> 0 | _ -> 1", "(0 | 1), ".repeat(40)),
        "10000000 steps",
    );
    // The last case stands at two leaves: once with the same variables, and once with others.
    for level in ["match x with (0, 0) -> 0 | _ -> ", "match x with (0, y) | (y, _) -> "] {
        assert_eq!(parse(&format!("let f x = {}0", level.repeat(8))).err(), None);
        assert_limit(&format!("let f x = {}0", level.repeat(40)), "100000 added nodes");
    }
    let item = format!("let f x = {}0\n", "match x with (0, 0) -> 0 | _ -> ".repeat(12));
    assert_eq!(parse(&item.repeat(10)).err(), None);
    assert_limit(&item.repeat(30), "1000000 added nodes");
}

/// A value of `type t = A | B | C of nat * t`: the numbers of its `C`s, and whether `A` ends it.
type Value = (Vec<u8>, bool);

fn written((numbers, is_a): &Value) -> String {
    let end = if *is_a { "A" } else { "B" };
    numbers.iter().rfold(end.into(), |rest, number| format!("C ({number}, {rest})"))
}

/// All values with at most `depth` of `C`. Their numbers go one past those of any [`Sample`].
fn values(depth: usize) -> Vec<Value> {
    let mut all = vec![(Vec::new(), true), (Vec::new(), false)];
    for (rest, is_a) in depth.checked_sub(1).map(values).unwrap_or_default() {
        all.extend((0..3).map(|first| ([&[first], &rest[..]].concat(), is_a)));
    }
    all
}

/// A pattern for such a value.
enum Sample {
    Any,
    End { is_a: bool },
    C(Option<u8>, Box<Sample>),
    Or(Box<[Sample; 2]>),
    AsX(Box<Sample>),
}

impl Sample {
    /// One that `binds` has the variable `x` once in each alternative.
    fn random(rng: &mut Rng, depth: usize, binds: bool) -> Self {
        match rng.u8(0..7) {
            0 => Self::Or(Box::new([(); 2].map(|()| Self::random(rng, depth, binds)))),
            1 | 2 if depth > 0 => {
                let number = rng.bool().then(|| rng.u8(0..2));
                Self::C(number, Box::new(Self::random(rng, depth - 1, binds)))
            }
            _ if binds => Self::AsX(Box::new(Self::random(rng, depth, false))),
            3 => Self::End { is_a: rng.bool() },
            _ => Self::Any,
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Any => "_".into(),
            Self::End { is_a } => written(&(Vec::new(), *is_a)),
            Self::C(None, rest) => format!("C (_, {})", rest.text()),
            Self::C(Some(number), rest) => format!("C ({number}, {})", rest.text()),
            Self::Or(sides) => format!("({} | {})", sides[0].text(), sides[1].text()),
            Self::AsX(inner) => format!("({} as x)", inner.text()),
        }
    }

    /// If the value matches, what `x` then is, if the pattern has it.
    fn matches(&self, value @ (numbers, ends_in_a): &Value) -> Option<Option<Value>> {
        match self {
            Self::Any => Some(None),
            Self::End { is_a } => (numbers.is_empty() && is_a == ends_in_a).then_some(None),
            Self::C(number, rest) => {
                let (first, others) = numbers.split_first()?;
                rest.matches(&(others.to_vec(), *ends_in_a))
                    .filter(|_| number.is_none_or(|it| it == *first))
            }
            Self::Or(sides) => sides.iter().find_map(|side| side.matches(value)),
            Self::AsX(inner) => inner.matches(value).map(|_| Some(value.clone())),
        }
    }
}

/// A case for a pair of values: its alternatives, and whether it has the guard `is_a x`.
struct SampleCase(Vec<[Sample; 2]>, bool);

impl SampleCase {
    fn random(rng: &mut Rng) -> Self {
        let alternatives = (0..rng.u8(1..3)).map(|_| {
            let left = rng.bool();
            [Sample::random(rng, 2, left), Sample::random(rng, 1, !left)]
        });
        Self(alternatives.collect(), rng.u8(0..3) == 0)
    }

    fn text(&self, position: usize) -> String {
        let sides: Vec<_> =
            self.0.iter().map(|[a, b]| format!("{}, {}", a.text(), b.text())).collect();
        let guard = if self.1 { " when is_a x" } else { "" };
        format!("\n| {}{guard} -> ({position}, x)", sides.join(" | "))
    }

    fn x(&self, left: &Value, right: &Value) -> Option<Value> {
        self.0.iter().find_map(|[a, b]| Some(a.matches(left)?.or(b.matches(right)?)))?
    }
}

#[test]
fn a_decision_tree_agrees_with_trying_each_case_in_turn() {
    let pairs =
        values(2).into_iter().flat_map(|a| values(1).into_iter().map(move |b| (a.clone(), b)));
    let (pairs, mut rng, mut refused, mut warned) =
        (Vec::from_iter(pairs), Rng::with_seed(1), 0, 0);
    for _ in 0..200 {
        let cases: Vec<_> = (0..rng.u8(1..6)).map(|_| SampleCase::random(&mut rng)).collect();
        let text = cases.iter().enumerate().fold(
            "type t = C of nat * t | A | B let is_a t = match t with A -> true | _ -> false \
             let f (v : t * t) = match v with"
                .to_owned(),
            |text, (position, case)| text + &case.text(position),
        );
        // For each pair, the cases whose patterns it matches, up to the first that has no guard.
        let tried = pairs.iter().map(|(a, b)| {
            let mut matched: Vec<_> =
                (0..cases.len()).filter_map(|at| Some((at, cases[at].x(a, b)?))).collect();
            matched.truncate(matched.iter().position(|&(at, _)| !cases[at].1)? + 1);
            Some(matched)
        });
        let Some(tried) = tried.collect::<Option<Vec<_>>>() else {
            assert!(parse(&text).unwrap_err().message().starts_with("a case is missing"), "{text}");
            refused += 1;
            continue;
        };
        let source = parse(&text).unwrap();
        let unreached = (0..cases.len()).filter(|&at| tried.iter().flatten().all(|it| it.0 != at));
        let lines: Vec<_> = source.warnings().map(|it| it.location().line() - 2).collect();
        assert_eq!(lines, Vec::from_iter(unreached), "{text}");
        warned += lines.len().min(1);
        for ((a, b), tried) in pairs.iter().zip(tried) {
            let failed =
                tried.iter().take_while(|(at, x)| cases[*at].1 && *x != (Vec::new(), true)).count();
            let (at, x) = &tried[failed];
            let weight = 1 + failed as u64 + u64::from(cases[*at].1);
            let pair = format!("({}, {})", written(a), written(b));
            assert_eq!(
                run(&source, &[&pair]),
                (format!("({at}, {})", written(x)), weight),
                "{text}\n{pair}"
            );
        }
    }
    assert!((20..180).contains(&refused) && warned >= 20, "{refused} refused, {warned} warned");
}
