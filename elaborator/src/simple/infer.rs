//! Infers the type of each `let` item once, from its terms as written.

use std::collections::HashMap;

use super::types::{TooLarge, TypeId, Types};
use super::unify::{Clash, Graph, MAX_WORK, Node};
use crate::error::{counted, quote};
use crate::syntax::{Fault, Group, Program, Term, TermId, VarId, deeper};

/// The type of a definition. The members of a `let rec .. and ..` share one list of generics.
#[derive(Clone, Copy)]
pub(super) struct Scheme {
    pub(super) ty: TypeId,
    pub(super) generics: usize,
    pub(super) arity: Option<usize>,
}

/// Each type is in terms of the generics of the definition that it is found in.
pub(super) struct Typing {
    pub(super) schemes: Vec<Scheme>,
    /// Only nodes that are their own origin have a meaningful entry.
    pub(super) terms: Vec<TypeId>,
    pub(super) vars: Vec<TypeId>,
    /// For each `Def` node, the types that the generics of its definition take there.
    pub(super) instances: HashMap<TermId, Vec<TypeId>>,
}

pub(super) fn infer(program: &Program, types: &mut Types) -> Result<Typing, Fault> {
    let mut typing = Typing {
        schemes: Vec::new(),
        terms: vec![TypeId::NAT; program.terms.node_count()],
        vars: vec![TypeId::NAT; program.terms.var_count()],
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
            terms: Vec::new(),
            vars: HashMap::new(),
            instances: Vec::new(),
        };
        inference.group(group)?;
    }
    check_claims(program, types, &typing)?;
    Ok(typing)
}

fn check_claims(program: &Program, types: &Types, typing: &Typing) -> Result<(), Fault> {
    for claim in &program.claims {
        let name = quote(&program.definitions[claim.def.position()].name);
        let scheme = typing.schemes[claim.def.position()];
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
                "a claim needs the type Nat -> ... -> Nat, but {name} has type {}",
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
    terms: Vec<(TermId, Node)>,
    vars: HashMap<VarId, Node>,
    instances: Vec<(TermId, Vec<Node>)>,
}

impl Inference<'_> {
    fn group(mut self, group: &Group) -> Result<(), Fault> {
        let mut members = Vec::new();
        for &(_, term) in group {
            let node = self.graph.unknown();
            // An earlier member may use this one, and must already see a function.
            if let Term::Fix(var, _) = *self.program.terms.get(term) {
                self.graph.split(node);
                self.vars.insert(var, node);
            }
            members.push((term, node));
        }
        for &(term, node) in &members {
            self.check(term, node)?;
        }
        let span = self.program.definitions[group[0].0.position()].span;
        self.record(&members).map_err(|large| Fault::limit(span, large.message()))
    }

    /// Unknowns in the types of the members become generics; nothing outside can fix the others.
    fn record(self, members: &[(TermId, Node)]) -> Result<(), TooLarge> {
        let Self { program, types, typing, graph, terms, instances, .. } = self;
        let tys: Vec<_> = members
            .iter()
            .map(|&(_, node)| graph.settle(types, node, true))
            .collect::<Result<_, _>>()?;
        let generics = graph.generics();
        typing.schemes.extend(tys.into_iter().map(|ty| Scheme {
            ty,
            generics,
            arity: types.arity(ty),
        }));
        for (term, node) in terms {
            typing.terms[term.position()] = graph.settle(types, node, false)?;
            if let Term::Lam(var, _) | Term::Fix(var, _) = program.terms.get(term) {
                typing.vars[var.position()] = graph.settle(types, self.vars[var], false)?;
            }
        }
        for (term, nodes) in instances {
            let args = nodes
                .into_iter()
                .map(|node| graph.settle(types, node, false))
                .collect::<Result<_, _>>()?;
            typing.instances.insert(term, args);
        }
        Ok(())
    }

    fn infer(&mut self, id: TermId) -> Result<Node, Fault> {
        let node = self.graph.unknown();
        self.check(id, node)?;
        Ok(node)
    }

    /// The expected type is pushed inwards, so that a mismatch is reported at a small term.
    fn check(&mut self, id: TermId, expected: Node) -> Result<(), Fault> {
        self.within_limit(id)?;
        self.terms.push((id, expected));
        let found = deeper(|| self.rule(id, expected))?;
        self.expect(id, expected, found, "")
    }

    fn rule(&mut self, id: TermId, expected: Node) -> Result<Node, Fault> {
        let terms = &self.program.terms;
        match *terms.get(id) {
            Term::Var(var) => Ok(self.vars[&var]),
            Term::Nat(_) => Ok(Node::NAT),
            Term::Succ(operand) | Term::Pred(operand) => {
                self.check(operand, Node::NAT).map(|()| Node::NAT)
            }
            Term::Op(..) => unreachable!("PENDING"),
            Term::Ifz(test, zero, other) => {
                self.check(test, Node::NAT)?;
                self.check(zero, expected)?;
                self.check(other, expected).map(|()| expected)
            }
            Term::Lam(var, body) => {
                let (function, from, to) = self.function_type(expected);
                self.vars.insert(var, from);
                self.check(body, to).map(|()| function)
            }
            Term::Fix(var, body) => {
                let (function, ..) = self.function_type(expected);
                self.vars.insert(var, function);
                if let Term::Lam(..) = terms.get(body) {
                    return self.check(body, function).map(|()| function);
                }
                let found = self.infer(body)?;
                self.expect(body, function, found, "; a recursive definition is always a function")
                    .map(|()| function)
            }
            // The bound term of a `let` comes first in the text, so it is what its uses must fit.
            Term::App(function, argument) if matches!(terms.get(function), Term::Lam(..)) => {
                let from = self.infer(argument)?;
                let arrow = self.graph.arrow(from, expected);
                self.check(function, arrow).map(|()| expected)
            }
            Term::App(function, argument) => {
                let found = self.infer(function)?;
                let Some((from, to)) = self.graph.split(found) else {
                    let message =
                        "expected a function, found Nat; this term is applied to an argument";
                    return Err(Fault::rejected(terms.span(function), message));
                };
                self.check(argument, from).map(|()| to)
            }
            Term::Def(def) => {
                let scheme = self.typing.schemes[def.position()];
                let args: Vec<Node> = (0..scheme.generics).map(|_| self.graph.unknown()).collect();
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

    fn expect(&mut self, id: TermId, expected: Node, found: Node, note: &str) -> Result<(), Fault> {
        let Err(clash) = self.graph.unify(expected, found) else { return Ok(()) };
        self.within_limit(id)?;
        let note = match clash {
            Clash::Shapes => note,
            Clash::Cycle => "; no type can contain itself",
        };
        let [expected, found] = self.graph.show([expected, found]);
        Err(Fault::rejected(
            self.program.terms.span(id),
            format!("expected {expected}, found {found}{note}"),
        ))
    }

    fn within_limit(&self, id: TermId) -> Result<(), Fault> {
        if self.graph.exhausted() {
            let message = format!("type inference passes its limit of {MAX_WORK} steps here");
            return Err(Fault::limit(self.program.terms.span(id), message));
        }
        Ok(())
    }
}
