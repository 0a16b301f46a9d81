//! Inputs for a theorem, from its signature.

use dlpcf_export::data::{Datum, Node, Sort, Types};

/// A few values of `sort`. For data they are of growing depth, and differ in shape and in order.
pub fn samples(sort: &Sort, types: &Types) -> Vec<Datum> {
    if *sort == Sort::Nat {
        return Vec::from(
            [0u8, 1, 2, 5].map(|number| Datum::from(num_bigint::BigUint::from(number))),
        );
    }
    [0, 1, 3, 4, 6]
        .into_iter()
        .map(|depth| value(sort, types, depth, &mut (depth as u64)))
        .collect()
}

fn value(sort: &Sort, types: &Types, depth: usize, seed: &mut u64) -> Datum {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    let (pick, constructors) = (usize::try_from(*seed >> 40).unwrap(), types.constructors(sort));
    // The first constructor leads to a finite value, and a list goes on as long as it may.
    let at = match sort {
        Sort::Nat => return Datum::from(num_bigint::BigUint::from(pick % 7)),
        _ if depth == 0 => 0,
        Sort::List(_) => 1,
        _ if depth > 3 && constructors.len() == 2 && *sort != Sort::Bool => 1,
        _ => pick % constructors.len(),
    };
    let fields = constructors[at].iter().map(|it| value(it, types, depth.saturating_sub(1), seed));
    let node = types.data_type(sort).map_or(Node::Pair, |coding| Node::Make(coding, at));
    Datum::new(node, &Vec::from_iter(fields)).unwrap()
}
