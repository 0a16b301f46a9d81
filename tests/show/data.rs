//! Certificates of version 2: a reader sees constructors and cases, never their codes.

use crate::Folder;

pub(super) const LISTS: &str = include_str!("../../export/tests/data/lists.cert");

#[cfg(feature = "elaborator")]
const SOURCE: &str = include_str!("data.pcf");

/// A constructor with this many fields, applied to as many zeros.
pub(super) fn wide(fields: usize) -> String {
    let [sorts, zeros, premises] = [" nat", " 0", " zero"].map(|it| it.repeat(fields));
    format!(
        "(dlpcf 2)
         (statement wide (for) (signature () row) (returns $i) (weight (+{zeros})) (program $p))
         (data (row () (Row{sorts})))
         (index $i (:make row Row{zeros})) (program $p (:make row Row{zeros}))
         (step zero (() () 0 0 (nat 0)) (num))
         (step row (() () (+{zeros}) $p (nat $i)) (op{premises}))
         (theorem wide row _)"
    )
}

/// Lemmas by `compute`: on a list whose code would have 2^40 digits, and on the parts of numbers.
pub(super) const COMPUTED: &str = "(dlpcf 2)
    (statement seven (for) (returns 7) (weight 0) (program 7))
    (define (upto (n) (if n 0 (:make list nil) (:make list cons n (upto (- n 1)))))
      (total (xs) (if (:tag list xs) 0 0
        (+ (:field list cons 0 xs) (total (:field list cons 1 xs))))))
    (lemma summed () () ((= (total (upto 40)) 820) (= (:snd (upto 40)) (upto 39))) () (compute))
    (lemma onto (n) ((< n 30)) ((= (:pair (:fst (+ n 1)) (:snd (+ n 1))) (+ n 1))) () (compute @0))
    (lemma nodes () () ((= (forest a 0 1 (:fst (:pair (if a 0 3 0) a))) 4)) () (compute))
    (step s (() () 0 7 (nat 7)) (num)) (theorem seven s _)";

/// The identity on lists of this sort under `conditions`, with a proposition under them too.
fn conditional(element: &str, conditions: &str) -> String {
    format!(
        "(dlpcf 2)
         (statement id (for xs) (signature ((list {element})) (list {element}))
           (requires {conditions}) (returns xs) (weight $w) (program (fun x x)))
         (proposition same (for xs) (requires {conditions}) (shows (= xs xs)))
         (data (sign () (Zero) (Plus) (Minus)))
         (define (length (xs) (if (:tag list xs) 0 0 (+ (length (:field list cons 1 xs)) 1))))
         (index $w (+ 1 (sum a 1 0))) (index $head (:field list cons 0 xs))
         (lemma same (xs) ({conditions}) ((= xs xs)) () _)
         (scope outer () (xs) {conditions}) (scope inner outer (a) (< a 1))
         (step x (inner ((x (nat xs))) 0 x (nat xs)) (ax))
         (step id (outer () $w (fun x x) (modal a 1 (nat xs) (nat xs))) (lam x x))
         (theorem id id _)"
    )
}

#[test]
fn text_gives_types_signatures_ensures_and_propositions() {
    let folder = Folder::new();
    folder.write("lists.cert", LISTS);
    insta::assert_snapshot!(folder.transcript(&[
        "show lists.cert",
        "show lists.cert --theorem push --depth 4",
        "show lists.cert --step node",
        "show lists.cert --lemma length_total",
    ]));
}

#[test]
fn every_format_has_every_statement() {
    let folder = Folder::new();
    folder.write("lists.cert", LISTS);
    let page = folder.show("lists.cert", "--format html");
    for part in [
        "type &#39;a tree = Leaf | Node of &#39;a tree * &#39;a * &#39;a tree",
        "<code>nat -&gt; nat list -&gt; nat list",
        "<code>length(result) = length(xs) + 1</code>",
        "proposition <code>length_cons</code>",
        "The result meets the conditions",
    ] {
        assert!(page.contains(part), "{part}");
    }
    let latex = folder.show("lists.cert", "--format latex");
    insta::assert_snapshot!(latex[latex.find("\\begin{document}").unwrap()..]);
    let script = folder.show("lists.cert", "--format smtlib");
    for part in ["; parts\n", "; whole\n", "theorem push goal 5\"", "(make.list/cons v.x v.xs)"] {
        assert!(script.contains(part), "{part}");
    }
    assert!(!folder.show("lists.cert", "--theorem plant").contains("proposition length_cons"));
}

#[test]
fn latex_lists_the_premises_that_do_not_fit_a_rule() {
    let folder = Folder::new();
    for (fields, expected) in [(5, "\\QuinaryInfC"), (50, "\\AxiomC{$\\mathcal{D}_{2}\\ \\cdots")] {
        folder.seal("wide.cert", &wide(fields));
        assert!(folder.show("wide.cert", "--format latex").contains(expected), "{fields}");
    }
}

#[test]
fn an_example_is_a_value_of_the_signature() {
    let folder = Folder::new();
    for (element, conditions, expected) in [
        ("nat", "(<= 2 (length xs))", "xs = [0; 1] meets"),
        ("nat", "(= (length xs) 40) (= $head 39)", "xs = [39; 38; 37;"),
        ("nat", "(< 500 $head)", "xs = [501] meets"),
        ("bool", "(= $head (:make bool true))", "xs = [true] meets"),
        ("sign", "(= $head (:make sign Minus))", "xs = [Minus] meets"),
        // Some numbers meet this, but none of them is the code of a value.
        ("bool", "(<= 2 $head)", "WARNING"),
    ] {
        folder.seal("c.cert", &conditional(element, conditions));
        let shown = folder.show("c.cert", "--theorem id");
        assert!(shown.contains(expected), "{conditions}: {shown}");
    }
    folder.seal("c.cert", &conditional("nat", "(<= 2 (length xs))"));
    assert!(
        folder.show("c.cert", "--depth 0").contains("example    some values meet the conditions")
    );
}

/// The literal `[length; ..; 2; 1]`, with a typing step for each of its tails.
fn literal(length: usize) -> String {
    let mut draft = format!(
        "(dlpcf 2)
         (statement long (for) (signature () (list nat))
           (returns $i{length}) (weight $w{length}) (program $p{length}))
         (index $i0 (:make list nil)) (program $p0 (:make list nil)) (index $w0 0)
         (step s0 (() () 0 $p0 (nat $i0)) (op))"
    );
    for (m, n) in (0..length).zip(1..) {
        draft += &format!(
            "(index $i{n} (:make list cons {n} $i{m})) (program $p{n} (:make list cons {n} $p{m}))
             (index $w{n} (+ 0 $w{m})) (step n{n} (() () 0 {n} (nat {n})) (num))
             (step s{n} (() () $w{n} $p{n} (nat $i{n})) (op n{n} s{m}))"
        );
    }
    draft + &format!("(theorem long s{length} _)")
}

#[test]
fn a_long_list_is_whole_in_its_statement_and_shared_in_its_derivation() {
    let folder = Folder::new();
    folder.seal("long.cert", &literal(1000));
    let elements = Vec::from_iter((1..=1000).rev().map(|it| it.to_string())).join("; ");
    assert!(folder.show("long.cert", "--width 10000").contains(&format!("long = [{elements}]")));
    let size = folder.read("long.cert").unwrap().len();
    for flags in ["--format html", "--format latex", "--depth 5000"] {
        let shown = folder.show("long.cert", flags).len();
        assert!(shown < 20 * size, "{flags}: {shown} bytes for {size}");
    }
}

/// The cells of each row of the tables of a page.
fn rows(page: &str) -> Vec<Vec<&str>> {
    let rows =
        page.lines().filter_map(|it| it.strip_prefix("<tr><td>")?.strip_suffix("</td></tr>"));
    rows.map(|row| row.split("</td><td>").collect()).collect()
}

#[test]
fn a_plot_keeps_to_the_conditions() {
    let folder = Folder::new();
    folder.seal("c.cert", &conditional("nat", "(<= 3 (length xs))"));
    let page = folder.show("c.cert", "--format html");
    assert_eq!(rows(&page)[0], ["[0; 1; 2]", "[0; 1; 2]", "[0; 1; 2]", "1", "1"]);
    assert_eq!(rows(&page).len(), 3 * 17);
    for filling in ["rising", "falling", "mixed"] {
        assert!(page.contains(&format!(">size of xs ({filling})</text>")));
    }
}

#[cfg(feature = "elaborator")]
#[test]
fn a_source_with_data_is_shown_with_no_code() {
    let folder = Folder::new();
    assert_eq!(folder.pipe(SOURCE, "certify - -o data.cert").code, 0);
    let text = folder.show("data.cert", "--width 10000");
    for code in ["pair(", "snd(snd", "snd (", ".tag", "make", "field", "Node.", "forward <= 0"] {
        assert!(!text.contains(code), "{code} in {text}");
    }

    // What is shown is a source of the same programs.
    let lines = || text.lines().map(str::trim_start);
    let types =
        lines().filter_map(|line| line.trim_start_matches("declares").trim().strip_prefix("type "));
    let programs = lines().filter_map(|line| line.strip_prefix("program"));
    let items = types
        .map(|it| format!("type {it}\n"))
        .chain(programs.map(|it| format!("let {}\n", it.trim())));
    let shown: String = items.collect();
    insta::assert_snapshot!(shown);
    folder.write("shown.pcf", &shown);
    let audit = folder.run("check data.cert --source shown.pcf");
    assert!(audit.stdout.contains("shown.pcf matches\n"), "{}{}", audit.stdout, audit.stderr);

    // Each run returns what the theorem says, within its weight.
    let page = folder.show("data.cert", "--format html");
    assert!(rows(&page).len() > 150, "{}", rows(&page).len());
    for row in rows(&page) {
        let [.., measured, certified, weight, bound] = row[..] else { panic!("{row:?}") };
        assert_eq!(measured, certified);
        assert!(weight.parse::<u64>().unwrap() <= bound.parse().unwrap(), "{row:?}");
    }
    assert!(page.contains("<td>1</td><td>Node (Leaf, 0, Leaf)</td>"));
}
