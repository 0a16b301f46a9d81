//! Values flow forward through a term, and demands flow back.

use std::collections::BTreeMap;

use super::trees::{Family, field};
use super::universe::Universe;
use crate::core::{Code, Kind, Unit, Var};
use crate::summaries::{Cost, Environment, Outcome, branching};
use crate::workbench::{Branching, Expr, abandon, internal};

/// The demand on each free function variable.
pub(super) type Uses = BTreeMap<Var, Expr>;

/// A node, for any coded values of its variables.
pub(super) struct Flow {
    pub code: Code,
    /// One for each part of the node, unless it is a function.
    pub parts: Vec<Flow>,
    /// The values of its free variables.
    pub env: Environment<Expr>,
    pub value: Expr,
    pub cost: Cost,
    pub demand: Expr,
    pub uses: Uses,
    /// As the typing rules add it up.
    pub weight: Expr,
}

/// The results of applying `values[0]` to the others one by one, itself included; and the cost.
pub(super) fn spine(universe: &Universe, values: &[Expr]) -> (Vec<Expr>, Cost) {
    let (mut results, mut cost) = (vec![values[0]], Cost::default());
    for (position, &argument) in values[1..].iter().enumerate() {
        let run = universe.run(results[position], argument);
        results.push(universe.fst(run));
        cost.terms.push(universe.snd(run));
    }
    (results, cost)
}

/// The uses of two terms, one after the other.
pub(super) fn joined(universe: &Universe, mut first: Uses, second: &Uses) -> Uses {
    for (&var, &more) in second {
        first.entry(var).and_modify(|list| *list = universe.append(*list, more)).or_insert(more);
    }
    first
}

impl Flow {
    pub fn new(universe: &Universe, code: &Code, env: &Environment<Expr>, demand: Expr) -> Flow {
        let mut flow = Flow::forward(universe, code, env);
        flow.backward(universe, demand);
        flow
    }

    /// Leaves out the demand, the uses and the weight.
    pub fn forward(universe: &Universe, code: &Code, env: &Environment<Expr>) -> Flow {
        let parts = code.parts.iter().filter(|_| !code.is_function());
        let parts = parts.map(|part| Flow::forward(universe, part, env)).collect();
        let captures = env.captures(code);
        let env = Environment(code.free.iter().copied().zip(captures.clone()).collect());
        let (zero, cost, uses) = (Expr::zero(), Cost::default(), Uses::new());
        let mut flow = Flow {
            code: code.clone(),
            parts,
            env,
            value: zero,
            cost,
            demand: zero,
            uses,
            weight: zero,
        };
        let values = flow.values();
        let (value, last) = match code.kind {
            Kind::Var(_) => (captures[0], Cost::default()),
            Kind::Nat(ref value) => (value.clone().into(), Cost::default()),
            Kind::Succ(count) => (values[0] + count, Cost::default()),
            Kind::Op(ref operator) => (Expr::meaning(operator, &values), Cost::default()),
            Kind::Pred(count) => (values[0] - count, Cost::default()),
            Kind::Lam(_) | Kind::Fix { .. } | Kind::Tower { .. } => {
                (universe.tuple(&universe.layout(code, &captures)), Cost::default())
            }
            Kind::Ifz => (flow.chosen(|arm| arm.value), flow.branch_cost()),
            Kind::Call(ref unit) => flow.callee(universe, unit),
            Kind::App { .. } => {
                let (results, cost) = spine(universe, &values);
                (results[values.len() - 1], cost)
            }
        };
        let cost =
            flow.strict_parts().iter().fold(Cost::default(), |cost, part| cost.plus(&part.cost));
        (flow.value, flow.cost) = (value, cost.plus(&last));
        flow
    }

    fn backward(&mut self, universe: &Universe, demand: Expr) {
        self.demand = if self.code.is_number() { Expr::zero() } else { demand };
        let demands: Vec<_> = match self.code.kind {
            Kind::App { .. } => {
                let calls: Vec<_> = self
                    .requests(universe)
                    .into_iter()
                    .map(|request| universe.call(request))
                    .collect();
                let head = calls.first().map_or(self.demand, |&first| universe.one(first));
                [head]
                    .into_iter()
                    .chain(
                        calls.into_iter().map(|call| universe.item(call, field::ARGUMENT_DEMAND)),
                    )
                    .collect()
            }
            _ => vec![self.demand; self.parts.len()],
        };
        self.parts
            .iter_mut()
            .zip(demands)
            .for_each(|(part, demand)| part.backward(universe, demand));
        let weights = self.strict_parts().iter().map(|part| part.weight);
        self.weight = match self.code.kind {
            Kind::Lam(_) | Kind::Fix { .. } => universe.own(self.value, self.family(universe)),
            Kind::Ifz => self.parts[0].weight + self.branch_weight(),
            Kind::Call(ref unit) if self.code.is_piece() => self.callee(universe, unit).1.index(),
            Kind::Call(ref unit) => {
                Expr::total([self.callee(universe, unit).1.index()].into_iter().chain(weights))
            }
            Kind::Var(_)
            | Kind::Nat(_)
            | Kind::Succ(_)
            | Kind::Pred(_)
            | Kind::Op(_)
            | Kind::App { .. }
            | Kind::Tower { .. } => Expr::total(weights),
        };
        let functions = self.code.free.iter().copied().filter(|var| !var.is_number);
        self.uses = match self.code.kind {
            Kind::Var(_) => functions.map(|var| (var, self.demand)).collect(),
            Kind::Lam(_) | Kind::Fix { .. } => {
                let family = self.family(universe);
                functions
                    .zip(field::CAPTURES..)
                    .map(|(var, field)| (var, universe.flat(family, field)))
                    .collect()
            }
            _ => {
                self.shares().iter().fold(Uses::new(), |uses, share| joined(universe, uses, share))
            }
        };
    }

    /// The parts that are always evaluated.
    pub fn strict_parts(&self) -> &[Flow] {
        if let Kind::Ifz = self.code.kind { &self.parts[..1] } else { &self.parts }
    }

    /// Those of the parts.
    pub fn values(&self) -> Vec<Expr> {
        self.parts.iter().map(|part| part.value).collect()
    }

    /// The uses that are joined here, in order.
    pub fn shares(&self) -> Vec<Uses> {
        let branches = matches!(self.code.kind, Kind::Ifz).then(|| self.branch_uses());
        self.strict_parts().iter().map(|part| part.uses.clone()).chain(branches).collect()
    }

    /// The copies of a function.
    pub fn family(&self, universe: &Universe) -> Family {
        universe.family(matches!(self.code.kind, Kind::Fix { .. }), self.demand)
    }

    /// The result and the cost of a call of an earlier unit.
    pub fn callee(&self, universe: &Universe, unit: &Unit) -> (Expr, Cost) {
        let Ok(root) = universe.summaries.root(unit.clone()) else {
            abandon(internal("a definition with a summary calls one that has none"))
        };
        let Outcome { value, cost } = root.routine.outcome(&self.values());
        (value.number(), cost)
    }

    /// For each argument of an application: the function, the argument and the demand on the result.
    pub fn requests(&self, universe: &Universe) -> Vec<[Expr; 3]> {
        let values = self.values();
        let (functions, mut demand) = (spine(universe, &values).0, self.demand);
        let request = |position: usize| {
            let request = [functions[position - 1], values[position], demand];
            demand = universe.one(universe.call(request));
            request
        };
        let mut requests: Vec<_> = (1..values.len()).rev().map(request).collect();
        requests.reverse();
        requests
    }

    pub fn branching(&self) -> Branching {
        let tested = &self.parts[0];
        branching(&self.code, tested.value, |position| tested.parts[position].value)
    }

    /// The branch of an `ifz` where its test holds, and that where it fails.
    pub fn arms(&self) -> [&Flow; 2] {
        self.branching().arms.map(|part| &self.parts[part])
    }

    /// What `of` says of the branch which is taken.
    fn chosen(&self, of: impl Fn(&Flow) -> Expr) -> Expr {
        let ((left, right), [yes, no]) = (self.branching().test, self.arms().map(of));
        left.when(right, yes, no)
    }

    pub fn branch_cost(&self) -> Cost {
        Cost::choose(self.branching().test, self.arms().map(|arm| &arm.cost))
    }

    /// The weight of the branch which is taken.
    pub fn chosen_weight(&self) -> Expr {
        self.chosen(|arm| arm.weight)
    }

    /// [`Self::chosen_weight`], but defined only if the demand is: that must be evident outside the branches.
    pub fn branch_weight(&self) -> Expr {
        if self.code.is_number() {
            self.chosen_weight()
        } else {
            self.chosen_weight() + self.demand * Expr::zero()
        }
    }

    pub fn branch_uses(&self) -> Uses {
        let vars = self.parts[1].uses.keys().chain(self.parts[2].uses.keys());
        vars.map(|&var| (var, self.chosen(|arm| arm.demand_on(var)))).collect()
    }

    pub fn demand_on(&self, var: Var) -> Expr {
        self.uses.get(&var).copied().unwrap_or_else(Expr::zero)
    }
}
