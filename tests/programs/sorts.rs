//! The constants in the bounds of the classic sorts.

use dlpcf_elaborator::Machine;

use super::certified;

const LENGTH: usize = 1000;

/// It is the worst order for a merge sort that deals out alternate elements, as each merge then
/// takes turns to the end.
fn rising() -> Vec<usize> {
    (0..LENGTH).collect()
}

#[test]
fn at_length_1000_a_bound_is_within_twice_the_worst_run() {
    let (source, _, mut certificate) = certified("sorts.pcf");
    let falling = Vec::from_iter(rising().into_iter().rev());
    let scattered = Vec::from_iter((0..LENGTH).map(|at| at * 387 % LENGTH));
    let text = |list: &[usize]| format!("{list:?}").replace(',', ";");
    // The bound is the same for all lists of a length, so it is read where the result comes quickly.
    for (name, worst, quick) in [
        ("insertion_sort", &falling, &rising()),
        ("quicksort", &falling, &scattered),
        ("merge_sort", &rising(), &rising()),
    ] {
        let args = source.arguments(name, &[text(worst)]).unwrap();
        let measured = source.evaluate(Machine::Cek, name, &args, 100_000_000).unwrap().weight;
        let outlook = certificate.instance(name, &[text(quick)]).unwrap().promise.unwrap();
        let bound = u64::try_from(outlook.weight.unwrap()).unwrap();
        assert!(measured <= bound && bound <= 2 * measured, "{name}: {bound} against {measured}");
    }
}
