//! `trace`, `run` on Krivine's machine, and `certify` from runs.

use crate::Folder;

const TWICE: &str = "let twice f x = f (f x)\nlet two n = twice (fun x -> succ x) n\n";

#[test]
fn trace_prints_each_process() {
    let folder = Folder::new();
    folder.write("two.pcf", TWICE);
    insta::assert_snapshot!(folder.transcript(&[
        "trace dbl.pcf dbl 1",
        "trace two.pcf two 3 --typed",
        "trace dbl.pcf dbl 1 --fuel 2",
        "trace dbl.pcf dbl 1 --fuel 2 --json",
        "trace dbl.pcf dbl 1 --fuel 2 --typed",
        "trace dbl.pcf dbl",
        "trace two.pcf twice 1 2 --typed",
    ]));
}

const LISTS: &str = "\
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
let zeros xs = map (fun x -> x = 0) xs
let label = function Leaf -> None | Node (_, x, _) -> Some (x + 1, Leaf)
let rec twin n = if n = 0 then Leaf else let t = twin (n - 1) in Node (t, n, t)
";

#[test]
fn run_and_trace_take_and_show_data_as_a_source_writes_it() {
    let folder = Folder::new();
    folder.write("data.pcf", LISTS);
    insta::assert_snapshot!(folder.transcript(&[
        "run data.pcf zeros [3;0]",
        "run data.pcf zeros [3;0] --json",
        "run data.pcf zeros 3::[] --machine kam",
        "run data.pcf zeros 3",
        "run data.pcf zeros [true] --json",
        "run data.pcf twin -1",
        "trace data.pcf label Node(Leaf,4)",
        "trace data.pcf label Node(Leaf,4,Leaf)",
        "trace data.pcf zeros [0] --typed",
    ]));
}

#[test]
fn a_trace_cuts_short_a_value_that_shares_its_parts() {
    let text = format!("{LISTS}let top n = label (twin n)");
    let objects = Folder::new().pipe(&text, "trace - top 60 --typed --json").objects();
    assert_eq!(objects.last().unwrap()["value"], "Some (61, Leaf)");
    let lengths = objects.iter().map(|process| process.to_string().len());
    assert!(lengths.max() < Some(3_000));
}

#[test]
fn a_typed_trace_in_json_goes_from_the_weight_of_the_run_to_nothing() {
    let folder = Folder::new();
    let mut objects = folder.run("trace dbl.pcf dbl 3 --typed --json").objects();
    assert_eq!(objects.pop(), folder.run("run dbl.pcf dbl 3 --json").objects().pop());
    assert_eq!(objects.len(), 57);
    assert!(objects.iter().all(|process| process["type"] == "Nat[6]"));
    assert_eq!((&objects[0]["weight"], &objects[56]["weight"]), (&"8".into(), &"0".into()));
    assert_eq!(objects.iter().filter(|process| process["substitution"] == true).count(), 8);
}

#[test]
fn a_trace_ends_when_its_reader_leaves() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = Folder::new().command("trace dbl.pcf dbl 1000000").stdout(writer).status();
    assert_eq!(status.unwrap().code(), Some(0));
}

#[test]
fn run_has_a_choice_of_machines() {
    let folder = Folder::new();
    let weight = |flag: &str| {
        let text = format!("{}let dbl2 n = dbl (dbl n)", crate::SOURCE);
        folder.pipe(&text, &format!("run - dbl2 10 --json{flag}")).objects()[0]["weight"].clone()
    };
    assert_eq!(
        [weight(""), weight(" --machine cek"), weight(" --machine kam")],
        ["65", "65", "505"]
    );
    assert_eq!(folder.run("run dbl.pcf dbl 1 --machine secd").code, 2);
}

#[test]
fn certify_runs_what_builds_closures() {
    let folder = Folder::new();
    let count = "let rec count n k = ifz n then k 0 else count (pred n) (fun r -> k (succ r))";
    folder.write("k.pcf", &format!("{count} let f n = count n (fun r -> r) let ten = f 10"));
    let figures = |line: &str| {
        let object = &folder.run(&format!("bound k.cert {line} --json")).objects()[0];
        ["low", "high", "weight"].map(|key| object[key].as_str().unwrap_or("none").to_owned())
    };
    assert_eq!(folder.run("certify k.pcf --only ten").code, 0);
    assert_eq!(figures("ten"), ["10", "10", "45"]);
    assert_eq!(folder.run("certify k.pcf --up-to 5").code, 0);
    assert_eq!([figures("f 5"), figures("f 6")], [["5", "5", "25"], ["none"; 3]]);

    let starved = folder.run("certify k.pcf --up-to 5 --fuel 50");
    assert_eq!(starved.code, 3);
    assert!(starved.stderr.contains("`f 2` did not finish"), "{}", starved.stderr);
}
