//! Two terms have one handle only if they are the same, whatever their hashes.

use dlpcf_kernel::{Kernel, Limits, Op};

/// The table's keys have 32 bits, so among 600 × 600 terms about 15 pairs have the same one.
const SIDE: u32 = 600;

#[test]
fn terms_that_differ_in_their_head_alone_stay_apart() {
    let mut kernel = Kernel::new(Limits::default());
    for number in 0..SIDE * SIDE {
        let numeral = kernel.numeral(number).unwrap();
        assert_eq!(*kernel.op(numeral), Op::Numeral(number.into()));
    }
}

#[test]
fn terms_that_differ_in_their_parts_alone_stay_apart() {
    let mut kernel = Kernel::new(Limits::default());
    let numerals: Vec<_> = (0..SIDE).map(|number| kernel.numeral(number).unwrap()).collect();
    for &left in &numerals {
        for &right in &numerals {
            let sum = kernel.make(Op::Add, &[left, right]).unwrap();
            assert_eq!(kernel.parts(sum), [left, right]);
        }
    }
}
