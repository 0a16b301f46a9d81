//! Infers the type of each `let` item once, from its terms as written.

mod data;

use std::collections::HashMap;
use std::sync::Arc;

use super::types::{TooLarge, TypeId, Types};
use super::unify::{Clash, Graph, MAX_WORK, Node};
use crate::error::{counted, quote};
use crate::syntax::{DefId, Fault, Program, Span, Tree, TreeId, VarId, deeper};

/// The type of a definition. The members of a `let rec .. and ..` share one list of generics.
pub(super) struct Scheme {
    /// Not erased.
    pub(super) ty: TypeId,
    /// For each generic, whether data holds it, so that it cannot be a function.
    pub(super) generics: Arc<[bool]>,
    pub(super) arity: Option<usize>,
}

/// Each type is in terms of the generics of the definition that it is found in. All but those of
/// the schemes are erased.
pub(super) struct Typing {
    pub(super) schemes: Vec<Scheme>,
    pub(super) trees: Vec<TypeId>,
    /// The variables of patterns are compiled away, and have no meaningful entry.
    pub(super) vars: Vec<TypeId>,
    /// For each `Def` node, the types that the generics of its definition take there.
    pub(super) instances: HashMap<TreeId, Vec<TypeId>>,
}

pub(super) fn infer(program: &Program, types: &mut Types) -> Result<Typing, Fault> {
    let mut typing = Typing {
        schemes: Vec::new(),
        trees: vec![TypeId::NAT; program.trees.node_count()],
        vars: vec![TypeId::NAT; program.trees.var_count()],
        instances: HashMap::new(),
    };
    let mut graph = Graph::default();
    for group in &program.groups {
        graph.restart();
        let inference = Inference {
            program,
            types,
            typing: &mut typing,
            graph: &mut graph,
            trees: Vec::new(),
            vars: HashMap::new(),
            instances: Vec::new(),
            type_variables: HashMap::new(),
        };
        inference.group(group)?;
    }
    check_claims(program, types, &typing)?;
    Ok(typing)
}

fn check_claims(program: &Program, types: &Types, typing: &Typing) -> Result<(), Fault> {
    for claim in &program.claims {
        let name = quote(&program.headings[claim.def.position()].name);
        let scheme = &typing.schemes[claim.def.position()];
        let message = match scheme.arity {
            Some(arity) if arity == claim.params.len() => continue,
            Some(arity) => {
                format!(
                    "{name} takes {}, but this claim names {}",
                    counted(arity, "argument"),
                    claim.params.len()
                )
            }
            None => format!(
                "a claim is about a function of numbers and data, but {name} has type {}",
                types.show(scheme.ty)
            ),
        };
        return Err(Fault::rejected(claim.span, message));
    }
    Ok(())
}

/// The state of inference for one group.
struct Inference<'i> {
    program: &'i Program,
    types: &'i mut Types,
    typing: &'i mut Typing,
    graph: &'i mut Graph,
    trees: Vec<(TreeId, Node)>,
    vars: HashMap<VarId, Node>,
    instances: Vec<(TreeId, Vec<Node>)>,
    /// Those of the annotations, by their numbers.
    type_variables: HashMap<usize, Node>,
}

impl Inference<'_> {
    fn group(mut self, group: &[(DefId, TreeId)]) -> Result<(), Fault> {
        let mut members = Vec::new();
        for &(_, tree) in group {
            let node = self.graph.unknown();
            // An earlier member may use this one, and must already see a function.
            if let Tree::Fix(var, _) = *self.program.trees.get(tree) {
                self.graph.split(node);
                self.vars.insert(var, node);
            }
            members.push((tree, node));
        }
        for &(tree, node) in &members {
            self.check(tree, node)?;
        }
        let span = self.program.headings[group[0].0.position()].span;
        self.record(&members).map_err(|large| Fault::limit(span, large.message()))
    }

    /// Unknowns in the types of the members become generics; nothing outside can fix the others.
    fn record(self, members: &[(TreeId, Node)]) -> Result<(), TooLarge> {
        let Self { program, types, typing, graph, trees, instances, .. } = self;
        let tys: Vec<_> = members
            .iter()
            .map(|&(_, node)| graph.settle(types, node, true))
            .collect::<Result<_, _>>()?;
        let generics: Arc<[bool]> = graph.generics().into();
        typing.schemes.extend(tys.into_iter().map(|ty| Scheme {
            ty,
            generics: generics.clone(),
            arity: types.arity(ty),
        }));
        let mut erased = |node| graph.settle(types, node, false).map(|ty| types.erased(ty));
        for (tree, node) in trees {
            typing.trees[tree.position()] = erased(node)?;
            if let Tree::Lam(var, _) | Tree::Fix(var, _) = program.trees.get(tree) {
                typing.vars[var.position()] = erased(self.vars[var])?;
            }
        }
        for (tree, nodes) in instances {
            let args = nodes.into_iter().map(&mut erased).collect::<Result<_, _>>()?;
            typing.instances.insert(tree, args);
        }
        Ok(())
    }

    fn infer(&mut self, id: TreeId) -> Result<Node, Fault> {
        let node = self.graph.unknown();
        self.check(id, node)?;
        Ok(node)
    }

    /// The expected type is pushed inwards, so that a mismatch is reported at a small term.
    fn check(&mut self, id: TreeId, expected: Node) -> Result<(), Fault> {
        let span = self.program.trees.span(id);
        self.within_limit(span)?;
        self.trees.push((id, expected));
        let found = deeper(|| self.rule(id, expected))?;
        self.expect(span, expected, found, "")
    }

    fn rule(&mut self, id: TreeId, expected: Node) -> Result<Node, Fault> {
        let trees = &self.program.trees;
        match *trees.get(id) {
            Tree::Var(var) => Ok(self.vars[&var]),
            Tree::Nat(_) => Ok(Node::NAT),
            Tree::Succ(operand) | Tree::Pred(operand) => {
                self.check(operand, Node::NAT).map(|()| Node::NAT)
            }
            Tree::Op(ref operation, ref operands) => self.operation(operation, operands, expected),
            Tree::Match(subject, ref cases) => {
                self.cases(subject, cases, expected).map(|()| expected)
            }
            Tree::Annotated(inner, ref annotation) => {
                let written = self.annotation(annotation, trees.span(id))?;
                self.check(inner, written).map(|()| written)
            }
            Tree::If(test, yes, no) => {
                self.condition(test)?;
                self.check(yes, expected)?;
                self.check(no, expected).map(|()| expected)
            }
            Tree::Ifz(test, zero, other) => {
                self.check(test, Node::NAT)?;
                self.check(zero, expected)?;
                self.check(other, expected).map(|()| expected)
            }
            Tree::Lam(var, body) => {
                let (function, from, to) = self.function_type(expected);
                self.vars.insert(var, from);
                self.check(body, to).map(|()| function)
            }
            Tree::Fix(var, body) => {
                let (function, ..) = self.function_type(expected);
                self.vars.insert(var, function);
                if let Tree::Lam(..) = trees.get(body) {
                    return self.check(body, function).map(|()| function);
                }
                let found = self.infer(body)?;
                self.expect(
                    trees.span(body),
                    function,
                    found,
                    "; a recursive definition is always a function",
                )
                .map(|()| function)
            }
            // The bound term of a `let` comes first in the text, so it is what its uses must fit.
            Tree::App(function, argument) if matches!(trees.get(function), Tree::Lam(..)) => {
                let from = self.infer(argument)?;
                let arrow = self.graph.arrow(from, expected);
                self.check(function, arrow).map(|()| expected)
            }
            Tree::App(function, argument) => {
                let found = self.infer(function)?;
                let Some((from, to)) = self.graph.split(found) else {
                    return Err(self.not_a_function(trees.span(function), found));
                };
                self.check(argument, from).map(|()| to)
            }
            Tree::Def(def) => {
                let scheme = &self.typing.schemes[def.position()];
                let args: Vec<Node> =
                    scheme
                        .generics
                        .iter()
                        .map(|&in_data| {
                            if in_data {
                                self.graph.unknown_in_data()
                            } else {
                                self.graph.unknown()
                            }
                        })
                        .collect();
                let found = self.graph.instance(self.types, scheme.ty, &args, &mut HashMap::new());
                self.instances.push((id, args));
                Ok(found)
            }
        }
    }

    /// An arrow with its two sides: `expected` if that can be one, else a new one to report against it.
    fn function_type(&mut self, expected: Node) -> (Node, Node, Node) {
        if let Some((from, to)) = self.graph.split(expected) {
            return (expected, from, to);
        }
        let (from, to) = (self.graph.unknown(), self.graph.unknown());
        (self.graph.arrow(from, to), from, to)
    }

    fn not_a_function(&mut self, span: Span, found: Node) -> Fault {
        if self.graph.is_unknown_in_data(found) {
            let message = "data cannot hold a function, but this is in data and is applied";
            return Fault::rejected(span, message);
        }
        let [found] = self.graph.show(self.types, [found]);
        let message =
            format!("expected a function, found {found}; this term is applied to an argument");
        Fault::rejected(span, message)
    }

    fn expect(&mut self, span: Span, expected: Node, found: Node, note: &str) -> Result<(), Fault> {
        let Err(clash) = self.graph.unify(expected, found) else { return Ok(()) };
        self.within_limit(span)?;
        let note = match clash {
            Clash::Shapes => note,
            Clash::Cycle => "; no type can contain itself",
            Clash::FunctionInData if self.graph.is_unknown_in_data(expected) => {
                let [found] = self.graph.show(self.types, [found]);
                let message = format!("data cannot hold a function, and this has type {found}");
                return Err(Fault::rejected(span, message));
            }
            Clash::FunctionInData => "; data cannot hold a function",
        };
        let [expected, found] = self.graph.show(self.types, [expected, found]);
        Err(Fault::rejected(span, format!("expected {expected}, found {found}{note}")))
    }

    fn within_limit(&self, span: Span) -> Result<(), Fault> {
        if self.graph.exhausted() {
            let message = format!("type inference passes its limit of {MAX_WORK} steps here");
            return Err(Fault::limit(span, message));
        }
        Ok(())
    }
}
