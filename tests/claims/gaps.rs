//! What the message says of a claim that is neither proved nor refuted.

use dlpcf_elaborator::{Options, Source};

use super::TREE;

/// `x*x*x*x*x` and `x` leave the same remainder, which the prover cannot show.
const ROUGH: &str = "index rough(xs) = match xs with [] -> 0 | x :: rest -> rough(rest) + x % 30\n";

/// Why each claim of `text` fails, without the lines that quote the source.
fn failures(text: &str) -> Vec<String> {
    let mut options = Options::default();
    options.search = 30;
    let source = Source::parse("it.pcf", text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let Err(refusal) = source.certify(&options) else { return Vec::new() };
    assert!(!refusal.failures.is_empty(), "{refusal}\n{text}");
    let message = |error: String| {
        let lines = error.lines().enumerate().filter(|(at, _)| !(1..=2).contains(at));
        String::from_iter(lines.map(|(_, line)| format!("{line}\n")))
    };
    refusal.failures.iter().map(|failure| message(failure.error.to_string())).collect()
}

/// The messages for `text`, while each lemma that they offer is pasted as an assumption. That must
/// end with a certificate.
fn closed_by_pasting(text: &str) -> String {
    let (mut text, mut messages) = (text.to_owned(), String::new());
    for _ in 0..4 {
        let failed = failures(&text).concat();
        if failed.is_empty() {
            assert!(!messages.is_empty(), "it needs no lemma: {text}");
            return messages;
        }
        let (_, lemma) = failed.split_once("\n    lemma ").expect(&failed);
        let lemma =
            lemma.lines().enumerate().take_while(|it| it.0 == 0 || it.1.starts_with("      "));
        text += &format!("\nassume {}", String::from_iter(lemma.map(|it| it.1)));
        messages += &failed;
    }
    panic!("{text}\n{messages}")
}

#[test]
fn the_open_case_on_numbers_is_shown_and_its_lemma_closes_it() {
    let sources = [
        "let rec s n = if n = 0 then 0 else s (n - 1) + n*n*n*n*n + 29*n
        claim s n ensures result % 30 = 0",
        "let rec s k n = if n = 0 then 0 else if n = k then s k (n - 1) + (n*n*n*n*n + 29*n) % 30 else s k (n - 1)
        claim s k n returns 0",
        "index hail(n) = if n <= 1 then 1 else if n % 2 = 0 then hail(n / 2) else hail(3*n + 1)
        let rec drain n = ifz n then 0 else drain (pred n)
        claim drain n costs 2*n + 1 + hail(n)",
        "let fifth x = x*x*x*x*x let g x = fifth x + 29*x claim g x ensures result % 30 = 0",
    ];
    insta::assert_snapshot!(sources.map(closed_by_pasting).join("\n"));
}

#[test]
fn the_open_case_on_data_has_patterns_and_its_lemma_closes_it() {
    let sources = [
        "let rec f = function [] -> [] | x :: rest -> x*x*x*x*x :: f rest
        claim f xs ensures rough(result) = rough(xs)",
        "let rec f = function Leaf -> 0 | Node (l, x, r) -> if x < 3 then f l else f l + x*x*x*x*x + 29*x + f r
        claim f t ensures result % 30 = 0 costs 10*size(t) + 2",
        "let rec f b = function [] -> 0 | x :: r -> if b then f b r + (x*x*x*x*x + 29*x) % 30 else f b r
        claim f b xs returns 0",
        "type op = Keep | Skip | Hard of nat | Harder
        let rec f o n = if n = 0 then 0 else match o with Keep | Skip -> f o (n - 1) | _ -> f Keep (n - 1) + n*n*n*n*n + 29*n
        claim f o n ensures result % 30 = 0",
        "let rec drop n xs = if n = 0 then xs else match xs with [] -> [] | _ :: r -> drop (n - 1) r
        let rec f n xs = if n = 0 then 0 else match drop n xs with [] -> 0 | y :: _ -> f (n - 1) xs + y*y*y*y*y + 29*y
        claim f n xs ensures result % 30 = 0",
    ];
    let messages =
        sources.map(|text| closed_by_pasting(&format!("{TREE}{ROUGH}{text}"))).join("\n");
    assert!(!messages.contains(".tag("), "{messages}");
    insta::assert_snapshot!(messages);
}

#[test]
fn the_open_case_of_functions_that_call_each_other_is_shown_and_its_lemma_closes_it() {
    let programs = [
        "let rec a = function [] -> [] | x :: r -> x :: b r
        and b = function [] -> [] | x :: r -> x*x*x*x*x :: a r",
        "let rec a = function [] -> [] | x :: r -> if x = 0 then x :: a r else x :: b r
        and b = function [] -> [] | x :: r -> if x = 1 then x :: b r else x*x*x*x*x :: a r
        claim b xs ensures rough(result) = rough(xs)",
    ];
    let claimed = |text| format!("{ROUGH}{text}\nclaim a xs ensures rough(result) = rough(xs)");
    insta::assert_snapshot!(programs.map(|text| closed_by_pasting(&claimed(text))).join("\n"));
}

#[test]
fn a_lemma_that_is_false_is_not_offered() {
    let sources = [
        "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
        claim fib n costs 4*7^n/4^n + 100",
        "let rec go xs acc = match xs with [] -> acc | x :: r -> go r (x :: acc)
        claim go xs acc requires acc = [] ensures rough(result) = rough(xs)",
        "let rec c n = if n <= 1 then 1 else if n % 2 = 0 then c (n / 2) else c (3*n + 1)
        claim c n requires n >= 1 returns 1",
        "let rec a = function [] -> [] | x :: r -> if x = 0 then x :: a r else x :: b r
        and b = function [] -> [] | x :: r -> if x = 1 then x :: b r else x :: a r
        claim a xs ensures rough(result) = rough(xs)",
    ];
    let messages = sources.map(|text| failures(&format!("{ROUGH}{text}")).concat()).join("\n");
    assert!(!messages.contains("lemma"), "{messages}");
    insta::assert_snapshot!(messages);
}

#[test]
fn the_decreases_that_is_suggested_proves_the_claim() {
    let nested = "let rec f n xs = match xs with [] -> [] | x :: r -> if n = 0 then f x (f n r) else f (n - 1) (x + 1 :: r)
            claim f n xs returns []";
    let sources = [
        (
            "let rec m k n = if k < n then n - 10 else m k (m k (n + 11))
            claim m k n requires k >= 10 returns if n > k then n - 10 else k - 9",
            " decreases n",
        ),
        (nested, " decreases n, length(xs)"),
        (
            "let rec f xs = match xs with [] -> [] | x :: r -> (x + 30) :: f r
            claim f xs ensures rough(result) = rough(xs)",
            " decreases rough(xs)",
        ),
        (nested, ""),
    ];
    let messages = sources.map(|(text, decreases)| {
        let message = failures(&format!("{ROUGH}{text}{decreases}")).concat();
        let (_, suggested) = message.split_once("is proved with `").expect(&message);
        let suggested = suggested.trim_end().trim_end_matches('`');
        assert_eq!(failures(&format!("{ROUGH}{text} {suggested}")), [""; 0]);
        message
    });
    insta::assert_snapshot!(messages.join("\n"));
}
