//! Pairs, data and operators, straight from sections 1.1, 2.1 and 2.2 of the spec. Every code is
//! worked out, which a checker would not do.

use std::collections::HashMap;

use num_bigint::BigUint;

use crate::tree::Tree;

fn pair(a: &BigUint, b: &BigUint) -> BigUint {
    (a + b) * (a + b + 1u8) / 2u8 + b + 1u8
}

/// `fst` and `snd`
fn parts(whole: &BigUint) -> [BigUint; 2] {
    let mut sum = (whole * 2u8).sqrt();
    while pair(&sum, &BigUint::ZERO) > *whole {
        if sum == BigUint::ZERO {
            return [BigUint::ZERO; 2];
        }
        sum -= 1u8;
    }
    let second = whole - pair(&sum, &BigUint::ZERO);
    [sum - &second, second]
}

/// A form's head with the words that belong to it, and its operands.
pub fn operation(form: &Tree) -> (&[Tree], &[Tree]) {
    let words = match form.split().0 {
        ":tag" => 2,
        ":make" => 3,
        ":field" => 4,
        _ => 1,
    };
    form.items().split_at(words)
}

/// The constructors of each declared type, as its record has them.
#[derive(Default)]
pub struct Declarations<'t>(pub HashMap<&'t str, &'t [Tree]>);

impl<'t> Declarations<'t> {
    /// The name of each constructor, and its number of fields.
    fn constructors(&self, ty: &str) -> Vec<(&'t str, usize)> {
        match (ty, ty.parse()) {
            ("bool", _) => vec![("false", 0), ("true", 0)],
            ("list", _) => vec![("nil", 0), ("cons", 2)],
            (_, Ok(parts)) => vec![("tuple", parts)],
            _ => self.0[ty].iter().map(Tree::split).map(|it| (it.0, it.1.len())).collect(),
        }
    }

    /// The value of a comparison or of an operation on data, if `words` name one.
    pub fn apply(&self, words: &[Tree], args: &[BigUint]) -> Option<BigUint> {
        let truth = |it: bool| BigUint::from(u8::from(it));
        Some(match (words[0].text(), args) {
            ("<", [i, j]) => truth(i < j),
            ("<=", [i, j]) => truth(i <= j),
            ("=", [i, j]) => truth(i == j),
            ("<>", [i, j]) => truth(i != j),
            (">=", [i, j]) => truth(i >= j),
            (">", [i, j]) => truth(i > j),
            (":pair", [i, j]) => pair(i, j),
            (":fst", [i]) => parts(i)[0].clone(),
            (":snd", [i]) => parts(i)[1].clone(),
            (":make" | ":field" | ":tag", _) => self.access(words, args),
            _ => return None,
        })
    }

    fn access(&self, words: &[Tree], args: &[BigUint]) -> BigUint {
        let constructors = self.constructors(words[1].text());
        let (n, z) = (constructors.len(), usize::from(constructors[0].1 == 0));
        let tagged = n - z >= 2;
        let Some(name) = words.get(2) else {
            return match &args[0] {
                value if *value == BigUint::ZERO => BigUint::ZERO,
                value if tagged => (&parts(value)[0] + z).min((n - 1).into()),
                _ => (n - 1).into(),
            };
        };
        let i = constructors.iter().position(|it| it.0 == name.text()).unwrap();
        let items = (usize::from(tagged) + constructors[i].1).max(2);
        if let Some(field) = words.get(3) {
            let item = usize::from(tagged) + field.text().parse::<usize>().unwrap();
            // `snd` lowers a number until it is 0, so this ends soon even for a distant field.
            let rests = std::iter::successors(Some(args[0].clone()), |rest| {
                (*rest != BigUint::ZERO).then(|| parts(rest)[1].clone())
            });
            let rest = { rests }.nth(item).unwrap_or_default();
            return if item == items - 1 { rest } else { parts(&rest)[0].clone() };
        }
        if i < z {
            return BigUint::ZERO;
        }
        let mut all =
            Vec::from_iter(tagged.then(|| (i - z).into()).into_iter().chain(args.to_vec()));
        all.resize(items, BigUint::ZERO);
        all.into_iter().rev().reduce(|rest, item| pair(&item, &rest)).unwrap()
    }
}
