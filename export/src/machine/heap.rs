//! The bindings, pairs and large numbers of a run, in one vector.
//!
//! An object never changes and refers only to earlier ones. So one backward sweep finds those in
//! use and one forward sweep packs them, and nothing recurses along a chain, not even a drop.

use std::borrow::Cow;

use num_bigint::BigUint;

use super::Variable;
use super::number::{Makers, Number};

/// An object takes about as much room as this many machine words of a number.
const WORDS_PER_CELL: usize = 4;

/// One more than the position of an object, or 0 for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Address(u32);

impl Address {
    const NONE: Address = Address(0);

    fn new(count: usize) -> Address {
        Address(u32::try_from(count).expect("the limits on a run bound its heap"))
    }

    fn count(self) -> usize {
        self.0 as usize
    }
}

/// An environment, as a chain of bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Env(pub(super) Address);

impl Env {
    /// The environment of a closed term.
    pub const EMPTY: Env = Env(Address::NONE);
}

/// A term in its environment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Closure<T> {
    /// A numeral, which needs no environment.
    Number(Number),
    /// Any other term but a name.
    Code(T, Env),
}

impl<T> Closure<T> {
    pub(super) fn address_mut(&mut self) -> Option<&mut Address> {
        match self {
            Closure::Number(number) => number.address_mut(),
            Closure::Code(_, env) => Some(&mut env.0),
        }
    }
}

pub(super) enum Object<'p, T> {
    Binding {
        name: usize,
        value: Closure<T>,
        outer: Env,
    },
    Pair([Number; 2]),
    /// Those of a numeral of the program are not copied.
    Digits(Cow<'p, BigUint>),
}

impl<T> Object<'_, T> {
    fn addresses_mut(&mut self) -> impl Iterator<Item = &mut Address> {
        let addresses = match self {
            Object::Binding { value, outer, .. } => [value.address_mut(), Some(&mut outer.0)],
            Object::Pair([first, second]) => [first.address_mut(), second.address_mut()],
            Object::Digits(_) => [None, None],
        };
        addresses.into_iter().flatten()
    }

    fn words(&self) -> usize {
        if let Object::Digits(Cow::Owned(digits)) = self { words(digits) } else { 0 }
    }
}

/// The machine words that a number takes.
pub(super) fn words(digits: &BigUint) -> usize {
    digits.iter_u64_digits().len()
}

/// What the closures of a run refer to.
pub struct Heap<'p, T> {
    objects: Vec<Object<'p, T>>,
    /// The words of all the large numbers that it owns.
    pub(super) words: usize,
    pub(super) makers: Makers,
}

impl<T> Default for Heap<'_, T> {
    fn default() -> Self {
        Heap { objects: Vec::new(), words: 0, makers: Makers::default() }
    }
}

impl<'p, T: Copy> Heap<'p, T> {
    /// Its size, in objects.
    pub(super) fn cells(&self) -> usize {
        self.objects.len() + self.words / WORDS_PER_CELL
    }

    pub(super) fn store(&mut self, object: Object<'p, T>) -> Address {
        self.words += object.words();
        self.objects.push(object);
        Address::new(self.objects.len())
    }

    pub(super) fn get(&self, address: Address) -> Option<&Object<'p, T>> {
        self.objects.get(address.count().checked_sub(1)?)
    }

    pub(super) fn bind(&mut self, outer: Env, name: usize, value: Closure<T>) -> Env {
        Env(self.store(Object::Binding { name, value, outer }))
    }

    /// The value of a variable, unless it is free.
    pub fn lookup(&self, mut env: Env, variable: Variable) -> Option<Closure<T>> {
        let mut passed = 0;
        while let &Object::Binding { name, value, outer } = self.get(env.0)? {
            let is_own = match variable {
                Variable::Named(wanted) => name == wanted,
                Variable::Distance(distance) => passed == distance,
            };
            if is_own {
                return Some(value);
            }
            (env, passed) = (outer, passed + 1);
        }
        None
    }

    /// Drops the objects that no root reaches, and renumbers the roots.
    pub(super) fn collect(&mut self, roots: Vec<&mut Address>) {
        let mut used = vec![false; self.objects.len() + 1];
        roots.iter().for_each(|root| used[root.count()] = true);
        for (position, object) in self.objects.iter_mut().enumerate().rev() {
            if used[position + 1] {
                object.addresses_mut().for_each(|address| used[address.count()] = true);
            }
        }
        let mut moved = vec![Address::NONE; used.len()];
        let (mut seen, mut kept) = (0, 0);
        self.objects.retain_mut(|object| {
            seen += 1;
            if used[seen] {
                object.addresses_mut().for_each(|address| *address = moved[address.count()]);
                kept += 1;
                moved[seen] = Address::new(kept);
            } else {
                self.words -= object.words();
            }
            used[seen]
        });
        roots.into_iter().for_each(|root| *root = moved[root.count()]);
    }
}
