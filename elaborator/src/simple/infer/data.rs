//! The rules for operators, constructors, patterns and written types.

use dlpcf_export::data::{Sort, list_type};
use dlpcf_kernel::DataType;

use super::Inference;
use crate::simple::types::Head;
use crate::simple::unify::Node;
use crate::syntax::{
    Annotation, Case, Constructor, Fault, Operation, Pattern, PatternId, Span, TreeId, VarId,
    deeper,
};

impl Inference<'_> {
    pub(super) fn operation(
        &mut self,
        operation: &Operation,
        operands: &[TreeId],
        expected: Node,
    ) -> Result<Node, Fault> {
        let (result, needed) = match operation {
            Operation::Arithmetic(_) => (Node::NAT, vec![Node::NAT; 2]),
            Operation::Compare(_) => {
                for &operand in operands {
                    let (span, found) = (self.program.trees.span(operand), self.infer(operand)?);
                    self.expect(span, Node::NAT, found, "; only numbers can be compared")?;
                }
                return Ok(self.boolean());
            }
            Operation::Fst | Operation::Snd => {
                let parts = [(); 2].map(|()| self.graph.unknown_in_data());
                let taken = parts[usize::from(matches!(operation, Operation::Snd))];
                (taken, vec![self.graph.data(Head::Tuple, &parts)])
            }
            Operation::Access(_) => unreachable!("the term of a step gets no simple type"),
            Operation::Tuple => self.tuple(operands.len(), expected),
            Operation::Make(constructor) => self.constructor(constructor, expected),
        };
        operands.iter().zip(needed).try_for_each(|(&operand, ty)| self.check(operand, ty))?;
        Ok(result)
    }

    pub(super) fn condition(&mut self, test: TreeId) -> Result<(), Fault> {
        let boolean = self.boolean();
        self.check(test, boolean)
    }

    pub(super) fn cases(
        &mut self,
        subject: TreeId,
        cases: &[Case],
        expected: Node,
    ) -> Result<(), Fault> {
        let subject = self.infer(subject)?;
        for case in cases {
            self.pattern(case.pattern, subject)?;
        }
        for case in cases {
            case.guard.into_iter().try_for_each(|guard| self.condition(guard))?;
            self.check(case.body, expected)?;
        }
        Ok(())
    }

    /// Checks that the pattern is for values of the type `expected`, and types its variables.
    fn pattern(&mut self, id: PatternId, expected: Node) -> Result<(), Fault> {
        let (pattern, span) = (self.program.trees.pattern(id), self.program.trees.pattern_span(id));
        self.within_limit(span)?;
        let (found, needed) = match pattern {
            Pattern::Any => (expected, Vec::new()),
            Pattern::Nat(_) => (Node::NAT, Vec::new()),
            Pattern::Var(var) | Pattern::As(_, var) => {
                self.pattern_variable(*var, expected, span)?;
                (expected, vec![expected])
            }
            Pattern::Or(alternatives) => (expected, vec![expected; alternatives.len()]),
            Pattern::Annotated(_, annotation) => {
                let written = self.annotation(annotation, span)?;
                (written, vec![written])
            }
            Pattern::Tuple(parts) => self.tuple(parts.len(), expected),
            Pattern::Make(constructor, _) => self.constructor(constructor, expected),
        };
        for (&part, ty) in pattern.parts().iter().zip(needed) {
            deeper(|| self.pattern(part, ty))?;
        }
        self.expect(span, expected, found, "; this pattern is for values of another type")
    }

    fn pattern_variable(&mut self, var: VarId, ty: Node, span: Span) -> Result<(), Fault> {
        let earlier = *self.vars.entry(var).or_insert(ty);
        self.expect(span, earlier, ty, "; a variable has one type on both sides of `|`")
    }

    fn boolean(&mut self) -> Node {
        self.graph.data(Head::Named(DataType::boolean()), &[])
    }

    /// The type of a tuple and those of its parts, taken from `expected` if it can be.
    fn tuple(&mut self, count: usize, expected: Node) -> (Node, Vec<Node>) {
        let (tuple, parts) = self.graph.data_like(expected, Head::Tuple, count);
        (tuple, parts.to_vec())
    }

    /// The type that a constructor makes and those of its fields, taken from `expected` if it can be.
    fn constructor(&mut self, constructor: &Constructor, expected: Node) -> (Node, Vec<Node>) {
        let (parameters, fields) = self.program.data.fields(constructor);
        let head = Head::Named(constructor.coding.clone());
        let (made, arguments) = self.graph.data_like(expected, head, parameters);
        let mut argument = |_: &mut Self, position: usize| arguments[position];
        (made, fields.iter().map(|field| self.sort(field, &mut argument)).collect())
    }

    /// `span` is that of what has the annotation.
    pub(super) fn annotation(
        &mut self,
        annotation: &Annotation,
        span: Span,
    ) -> Result<Node, Fault> {
        match annotation {
            Annotation::Arrow(sides) => {
                let (from, to) =
                    (self.annotation(&sides[0], span)?, self.annotation(&sides[1], span)?);
                Ok(self.graph.arrow(from, to))
            }
            Annotation::Sort(Sort::Parameter(number)) => Ok(self.type_variable(*number)),
            Annotation::Sort(sort) => {
                // A variable may stand for a function elsewhere, so it enters data by unification.
                let mut held = Vec::new();
                let node = self.sort(sort, &mut |inference, number| {
                    let place = inference.graph.unknown_in_data();
                    held.push((place, inference.type_variable(number)));
                    place
                });
                held.into_iter().try_for_each(|(place, it)| self.expect(span, place, it, ""))?;
                Ok(node)
            }
        }
    }

    fn type_variable(&mut self, number: usize) -> Node {
        *self.type_variables.entry(number).or_insert_with(|| self.graph.unknown())
    }

    fn sort(&mut self, sort: &Sort, parameter: &mut dyn FnMut(&mut Self, usize) -> Node) -> Node {
        let head = match sort {
            Sort::Nat => return Node::NAT,
            Sort::Parameter(position) => return parameter(self, *position),
            Sort::Tuple(_) => Head::Tuple,
            Sort::Bool => Head::Named(DataType::boolean()),
            Sort::List(_) => Head::Named(list_type()),
            Sort::Named(name, _) => {
                let coding = self.program.data.types().named(name);
                Head::Named(coding.expect("a sort names only types that are declared"))
            }
        };
        let parts: Vec<_> = sort.parts().iter().map(|part| self.sort(part, parameter)).collect();
        self.graph.data(head, &parts)
    }
}
