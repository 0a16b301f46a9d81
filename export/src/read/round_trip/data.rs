//! Random operations on data, and the types that they belong to.

use dlpcf_kernel::{Access, Op, Role};

use super::Sample;
use crate::data::{Declaration, Sort, Types, tuple_type};

/// `tree` needs `colour`, which is declared with `shade`. Nothing needs `spare`.
pub(super) fn types() -> Types {
    let named = |name: &str, arguments: &[Sort]| Sort::Named(name.into(), arguments.to_vec());
    let declaration =
        |name: &str, parameters: &[&str], constructors: &[(&str, &[Sort])]| Declaration {
            name: name.into(),
            parameters: parameters.iter().map(|it| it.to_string()).collect(),
            constructors: constructors.iter().map(|it| (it.0.into(), it.1.to_vec())).collect(),
        };
    let children = Sort::List(named("tree", &[Sort::Parameter(0)]).into());
    let node = [Sort::Tuple(vec![named("colour", &[]), Sort::Parameter(0)]), children];
    let colour = declaration("colour", &[], &[("Red", &[]), ("Grey", &[named("shade", &[])])]);
    let shade = declaration("shade", &[], &[("Light", &[Sort::Nat]), ("Dark", &[Sort::Bool])]);
    let spare = declaration("spare", &[], &[("Spare", &[])]);
    let tree = declaration("tree", &["a"], &[("Leaf", &[]), ("Node", &node)]);
    let mut types = Types::default();
    for group in [vec![colour, shade], vec![spare], vec![tree]] {
        types.declare(group).unwrap();
    }
    types
}

impl Sample {
    /// An operation of indices that version 1 lacks, with its number of operands.
    pub(super) fn data_operation(&mut self) -> (Op, usize) {
        let name = self.pick(&["bool", "list", "shade", "tree", "tuple"]);
        let ty = types().named(name).unwrap_or_else(|| tuple_type(3));
        let constructor = self.below(ty.constructors().len());
        let fields = ty.constructors()[constructor].1;
        let (role, count) = match self.below(4) {
            0 => return self.pick(&[(Op::Pair, 2), (Op::Fst, 1), (Op::Snd, 1)]),
            1 => (Role::Tag, 1),
            2 if fields > 0 => (Role::Field(constructor, self.below(fields)), 1),
            _ => (Role::Make(constructor), fields),
        };
        (Op::Data(Access(ty, role)), count)
    }
}
