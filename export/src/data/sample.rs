//! Values of a sort with about a given size, to run a program on.

use num_bigint::BigUint;

use super::unfold::{Closure, Unfolder};
use super::{Datum, Node, Sort, Types};

/// A sort whose values can have more fields than this is taken to have values of any size.
const MOST_FIELDS_IF_BOUNDED: usize = 48;

/// What a sample holds. Its numbers are counted in the order in which it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Filling {
    /// 0, 1, 2 and so on, in a balanced shape.
    Rising,
    /// The same numbers in the opposite order.
    Falling,
    /// This number throughout, in a balanced shape.
    Constant(BigUint),
    /// Numbers and a shape that look random, and depend only on this seed and the size.
    Mixed(u64),
}

impl Datum {
    /// Its constructors with fields. Tuples do not count.
    pub(crate) fn size(&self) -> usize {
        let counts =
            |node: &&Node| matches!(node, Node::Make(coding, _) if coding.name() != "tuple");
        self.nodes.iter().filter(counts).filter(|node| node.arity() > 0).count()
    }

    /// A value whose size is near `size`, as far as the sort has one. It lowers `work`, and gives
    /// nothing if that runs out.
    pub(crate) fn sample(
        sort: &Sort,
        types: &Types,
        size: usize,
        filling: &Filling,
        work: &mut u64,
    ) -> Option<Datum> {
        let (unfolder, whole) = Unfolder::new(sort, types).ok()?;
        let seed = if let Filling::Mixed(seed) = filling { Some(*seed) } else { None };
        let state = seed.map_or(0, |seed| seed << 32 | size as u64);
        let mut sampler = Sampler { unfolder, types, work, is_mixed: seed.is_some(), state };
        let (mut nodes, mut pending) = (Vec::new(), vec![(whole, size)]);
        while let Some((closure, size)) = pending.pop() {
            let (node, fields) = sampler.node(closure, size)?;
            nodes.push(node);
            pending.extend(fields.into_iter().rev());
        }
        let count = nodes.iter().filter(|node| matches!(node, Node::Number(_))).count();
        let numbers = nodes.iter_mut().filter(|node| matches!(node, Node::Number(_)));
        for (position, node) in numbers.enumerate() {
            *node = Node::Number(match filling {
                Filling::Rising => position.into(),
                Filling::Falling => (count - 1 - position).into(),
                Filling::Constant(number) => number.clone(),
                Filling::Mixed(_) => sampler.pick(count + 1).into(),
            });
        }
        Some(Datum { nodes })
    }
}

impl Sort {
    /// Whether it has values of any size, as far as `work` can tell.
    pub(crate) fn grows(&self, types: &Types, work: &mut u64) -> bool {
        Unfolder::new(self, types).is_ok_and(|(unfolder, whole)| {
            Sampler { unfolder, types, work, is_mixed: false, state: 0 }.grows(whole) == Some(true)
        })
    }
}

struct Sampler<'t, 'w> {
    unfolder: Unfolder<'t>,
    types: &'t Types,
    work: &'w mut u64,
    is_mixed: bool,
    state: u64,
}

impl<'t> Sampler<'t, '_> {
    /// One of `count` choices: each in its turn, or for a mixed sample by a linear congruence.
    fn pick(&mut self, count: usize) -> usize {
        let drawn = if self.is_mixed {
            self.state = self.state.wrapping_add(1).wrapping_mul(6_364_136_223_846_793_005);
            self.state >> 33
        } else {
            self.state += 1;
            self.state - 1
        };
        usize::try_from(drawn % count as u64).unwrap_or(0)
    }

    /// The fields of each constructor. A tuple counts as having one.
    fn constructors(&mut self, of: Closure<'t>) -> Option<Vec<Vec<Closure<'t>>>> {
        let count = match of.sort {
            Sort::Nat | Sort::Parameter(_) => 0,
            Sort::Tuple(_) => 1,
            _ => self.types.data_type(of.sort)?.constructors().len(),
        };
        *self.work = self.work.checked_sub(1)?;
        let fields = |at| {
            let fields = self.unfolder.fields(of, at);
            *self.work =
                self.work.checked_sub((1 + of.sort.parts().len() + fields.len()) as u64)?;
            Some(fields)
        };
        (0..count).map(fields).collect()
    }

    fn grows(&mut self, of: Closure<'t>) -> Option<bool> {
        let (mut pending, mut fields) = (vec![of], 0);
        while let Some(next) = pending.pop() {
            fields += usize::from(*next.sort != Sort::Nat);
            if fields > MOST_FIELDS_IF_BOUNDED || matches!(next.sort, Sort::List(_)) {
                return Some(true);
            }
            pending.extend(self.constructors(next)?.into_iter().flatten());
        }
        Some(false)
    }

    /// The outermost node of a value of about this size, and the sort and size of each field.
    fn node(&mut self, of: Closure<'t>, size: usize) -> Option<(Node, Vec<(Closure<'t>, usize)>)> {
        let mut constructors = self.constructors(of)?;
        if constructors.is_empty() {
            return Some((Node::Number(BigUint::ZERO), Vec::new()));
        }
        let mut growing = Vec::new();
        for fields in &constructors {
            growing.push(fields.iter().map(|&it| self.grows(it)).collect::<Option<Vec<_>>>()?);
        }
        let those = |wanted: &dyn Fn(&[bool]) -> bool| {
            Vec::from_iter((0..growing.len()).filter(|&at| wanted(&growing[at])))
        };
        let bare = those(&|fields| fields.is_empty());
        let preferences = match size {
            // First constructors alone build a finite value.
            0 => vec![bare, vec![0]],
            1 => vec![those(&|fields| !fields.is_empty()), bare],
            _ => vec![those(&|fields| fields.contains(&true)), those(&|_| true)],
        };
        let choices = preferences.into_iter().find(|choices| !choices.is_empty())?;
        let at = choices[if choices.len() > 1 { self.pick(choices.len()) } else { 0 }];

        let mut left = size.saturating_sub(usize::from(!matches!(of.sort, Sort::Tuple(_))));
        let mut sharers = growing[at].iter().filter(|&&grows| grows).count();
        let mut fields = Vec::new();
        for (field, &grows) in constructors.swap_remove(at).into_iter().zip(&growing[at]) {
            if !grows {
                // It cannot use up a share, so it is only given leave to have fields.
                fields.push((field, if size > 0 { 1 + usize::from(self.is_mixed) } else { 0 }));
                continue;
            }
            let share = match of.sort {
                _ if sharers == 1 => left,
                // A list of lists is then about as long as its elements are.
                Sort::List(_) => left.isqrt(),
                _ if self.is_mixed => self.pick(left + 1),
                _ => left / sharers,
            };
            (left, sharers) = (left - share, sharers - 1);
            fields.push((field, share));
        }
        Some((self.types.data_type(of.sort).map_or(Node::Pair, |it| Node::Make(it, at)), fields))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Declaration;

    fn named(name: &str, arguments: &[Sort]) -> Sort {
        Sort::Named(name.into(), arguments.to_vec())
    }

    fn types() -> Types {
        let (a, mut types) = (Sort::Parameter(0), Types::default());
        let tree = named("tree", std::slice::from_ref(&a));
        let doubled = named("nest", &[Sort::Tuple(vec![a.clone(), a.clone()])]);
        for (name, constructors) in [
            ("tree", vec![("Leaf", vec![]), ("Node", vec![tree.clone(), a.clone(), tree])]),
            ("nest", vec![("Here", vec![a]), ("Deeper", vec![doubled])]),
        ] {
            let constructors = constructors.into_iter().map(|(it, fields)| (it.into(), fields));
            let (name, parameters) = (name.into(), vec!["a".into()]);
            let declaration =
                Declaration { name, parameters, constructors: constructors.collect() };
            types.declare(vec![declaration]).unwrap();
        }
        types
    }

    fn sample(sort: &Sort, size: usize, filling: Filling) -> Option<Datum> {
        Datum::sample(sort, &types(), size, &filling, &mut 1_000_000)
    }

    #[test]
    fn samples_have_their_filling() {
        let list = Sort::List(Sort::Nat.into());
        let shown = |sort, size, filling| sample(sort, size, filling).unwrap().to_string();
        assert_eq!(shown(&list, 3, Filling::Rising), "[0; 1; 2]");
        assert_eq!(shown(&list, 3, Filling::Falling), "[2; 1; 0]");
        let tree = named("tree", &[Sort::Nat]);
        let balanced = "Node (Node (Leaf, 0, Leaf), 1, Node (Leaf, 2, Leaf))";
        assert_eq!(shown(&tree, 3, Filling::Rising), balanced);
        let pair = Sort::Tuple(vec![Sort::Nat, Sort::Nat]);
        assert_eq!(shown(&pair, 3, Filling::Constant(7u8.into())), "(7, 7)");
    }

    #[test]
    fn samples_have_their_sort_and_size() {
        let list = |sort: Sort| Sort::List(sort.into());
        let pair = Sort::Tuple(vec![list(Sort::Bool), named("tree", &[list(Sort::Nat)])]);
        for sort in [list(list(Sort::Nat)), named("tree", &[Sort::Nat]), pair] {
            for (size, filling) in
                (0..30).flat_map(|it| [(it, Filling::Rising), (it, Filling::Mixed(1))])
            {
                let value = sample(&sort, size, filling).unwrap();
                assert_eq!(value.size(), size, "{value}");
                assert_eq!(Datum::parse(&value.to_string(), &sort, &types()), Ok(value));
            }
        }
    }

    #[test]
    fn a_sort_that_doubles_has_samples_within_the_work() {
        let nest = named("nest", &[Sort::Nat]);
        let value = sample(&nest, 60, Filling::Rising).unwrap();
        assert_eq!(Datum::parse(&value.to_string(), &nest, &types()), Ok(value));
        assert_eq!(Datum::sample(&nest, &types(), 60, &Filling::Rising, &mut 100), None);
    }
}
