//! The balance that makes weights add up to the cost. For any term:
//!
//! ```text
//! weight + the price of its uses of variables <= cost + the price of the demand on its value
//! ```

use super::flow::{Flow, Uses, joined};
use super::pairs::numbered;
use super::prices::PriceLaws;
use super::trees::field;
use super::universe::Universe;
use crate::core::{Code, Kind};
use crate::prover::{Attempt, Lemma, Proved, Prover, Statement};
use crate::workbench::Expr;

pub(super) struct Balance<'u> {
    pub universe: &'u Universe<'u>,
    pub prices: &'u PriceLaws,
    /// The balance of a call, unless that is being proved.
    pub call: Option<Lemma>,
}

impl Balance<'_> {
    /// What a call of `v` on `w` may spend, with the demand `q` on its result.
    fn income(&self, [v, w, q]: [Expr; 3]) -> Expr {
        let run = self.universe.run(v, w);
        self.universe.snd(run) + self.universe.price(self.universe.fst(run), q)
    }

    fn statement(&self, name: &str, request @ [v, w, _]: [Expr; 3], more: &[Expr]) -> Statement {
        let (universe, call) = (self.universe, self.universe.call(request));
        let spent = universe.price(v, universe.one(call))
            + universe.price(w, universe.item(call, field::ARGUMENT_DEMAND));
        Statement::new(name, &[&request, more].concat())
            .shows([spent.at_most(self.income(request))])
    }

    /// The balance of a call, by induction on its cost: each body has its balance.
    pub fn call_lemma(&self) -> Lemma {
        let (request @ [v, w, _], universe) = (Expr::vars(["v", "w", "q"]), self.universe);
        let close = self.closing_lemma(request);
        let statement =
            self.statement("closure.balance", request, &[]).given([self.income(request).defined()]);
        statement.on([universe.snd(universe.run(v, w))]).follows(universe.theory, |prover| {
            prover.by_choice(universe.item(v, 0), universe.codes.len(), &mut |prover, number, _| {
                self.of_body(prover, &universe.codes[number], request, close)
            })
        })
    }

    fn of_body(
        &self,
        prover: &mut Prover,
        code: &Code,
        request @ [v, w, q]: [Expr; 3],
        close: Lemma,
    ) -> Proved {
        let (universe, run) = (self.universe, self.universe.run(v, w));
        let body = universe.body(code, &universe.captures(v, code), request);
        universe.dispatch(prover, run, code, &[])?;
        let [value, cost] = universe.outcome(&body).sides();
        universe.split(prover, run, value, cost)?;
        if !body.code.is_number() {
            prover.identify(universe.price(universe.fst(run), q), universe.price(value, q))?;
        }
        self.of(prover, &body)?;
        universe.dispatch(prover, universe.back(v, w, q), code, &[])?;
        let fields = universe.fields(code, &body);
        let holders = [w, v].into_iter().chain((1..).map(|slot| universe.item(v, slot)));
        for (holder, &demand) in holders.zip([&fields[..1], &fields[2..]].concat().iter()) {
            self.allow_empty(prover, holder, demand)?;
        }
        prover.cite_by(close, &[&request, &fields[..]].concat(), Prover::directly)?;
        prover.same(&[])
    }

    /// The balance of a call, from that of a body whose fields are given.
    fn closing_lemma(&self, request @ [v, w, q]: [Expr; 3]) -> Lemma {
        let (universe, fields) = (self.universe, numbered("f", self.universe.back_fields()));
        let (back, call) = (universe.back(v, w, q), universe.call(request));
        let spent =
            fields[1] + 1 + universe.owed(v, fields[2..].to_vec()) + universe.price(w, fields[0]);
        let statement = self.statement("closure.close", request, &fields);
        statement
            .given([back.equals(universe.tuple(&fields)), spent.at_most(self.income(request))])
            .holds(|prover| {
                let rules = universe.items(prover, back, &fields)?;
                prover.unfold_with(call, &rules)?;
                let items = [&[w, q, universe.fst(universe.run(v, w))], &fields[..]].concat();
                let rules = universe.items(prover, call, &items)?;
                let difference = call.distance(call);
                prover.recall(difference.at_most(0))?;
                prover.unfold(universe.check(difference))?;
                prover.unfold_with(universe.copy(v, call), &rules)?;
                prover.unfold_with(universe.total(v, call), &rules)?;
                prover.rewrite(
                    universe.price(w, universe.item(call, field::ARGUMENT_DEMAND)),
                    &rules,
                )?;
                let (one, zero, list) = (Expr::from(1), Expr::zero(), universe.one(call));
                let mut rules =
                    vec![prover.case((one, zero), false)?, prover.recall((one - 1).equals(0))?];
                rules.extend(prover.cite(universe.list.one_nth, &[call, zero])?);
                prover.unfold(universe.prices(v, list, zero))?;
                prover.unfold_with(universe.prices(v, list, one), &rules)?;
                let length = prover.cite(universe.list.one_len, &[call])?;
                prover.unfold_with(universe.price(v, list), &length)?;
                prover.arith()
            })
    }

    fn allow_empty(&self, prover: &mut Prover, holder: Expr, demand: Expr) -> Attempt<()> {
        if demand == Expr::zero() {
            prover.cite(self.prices.empty, &[holder])?;
        }
        Ok(())
    }

    /// States facts from which the balance of `flow` follows by arithmetic. Its right side must be defined.
    pub fn of(&self, prover: &mut Prover, flow: &Flow) -> Attempt<()> {
        let universe = self.universe;
        match flow.code.kind {
            Kind::Lam(_) | Kind::Fix { .. } => return self.of_function(prover, flow),
            Kind::Ifz => self.of_branches(prover, flow)?,
            Kind::App { .. } => {
                for request @ [v, w, q] in flow.requests(universe).into_iter().rev() {
                    self.allow_empty(prover, universe.fst(universe.run(v, w)), q)?;
                    match self.call {
                        Some(lemma) => prover.cite(lemma, &request)?,
                        None => prover.induct(&request)?,
                    };
                }
            }
            _ => {}
        }
        flow.strict_parts().iter().try_for_each(|part| self.of(prover, part))?;
        let mut earlier = Uses::new();
        for share in flow.shares() {
            for (var, &more) in &share {
                if let Some(&list) = earlier.get(var) {
                    prover.cite(self.prices.append, &[flow.env.get(*var), list, more])?;
                }
            }
            earlier = joined(universe, earlier, &share);
        }
        Ok(())
    }

    fn of_function(&self, prover: &mut Prover, flow: &Flow) -> Attempt<()> {
        let (universe, captures) = (self.universe, flow.env.captures(&flow.code));
        universe.items(prover, flow.value, &universe.layout(&flow.code, &captures))?;
        let held = (0..universe.slots).map(|slot| {
            captures.get(slot).copied().unwrap_or_else(|| universe.item(flow.value, slot + 1))
        });
        let lemma = self.prices.shares[usize::from(matches!(flow.code.kind, Kind::Fix { .. }))];
        prover
            .cite(lemma, &[flow.value, flow.demand].into_iter().chain(held).collect::<Vec<_>>())
            .map(drop)
    }

    fn of_branches(&self, prover: &mut Prover, flow: &Flow) -> Attempt<()> {
        let (universe, test, uses) = (self.universe, flow.branching().test, flow.branch_uses());
        let (weight, cost) = (flow.branch_weight(), flow.branch_cost().index());
        let offered = |value| (!flow.code.is_number()).then(|| universe.price(value, flow.demand));
        let asked = uses.iter().map(|(&var, &list)| universe.price(flow.env.get(var), list));
        let balance = Expr::total([weight].into_iter().chain(asked))
            .at_most(Expr::total([cost].into_iter().chain(offered(flow.value))));
        let by_arm = |prover: &mut Prover, holds: bool| {
            let (arm, decision) = (flow.arms()[usize::from(!holds)], [prover.case(test, holds)?]);
            prover.select(flow.value, arm.value, &decision)?;
            prover.select(cost, arm.cost.index(), &decision)?;
            if let Some((whole, part)) = offered(flow.value).zip(offered(arm.value)) {
                prover.identify(whole, part)?;
            }
            self.of(prover, arm)?;
            prover.select(flow.chosen_weight(), arm.weight, &decision)?;
            for (&var, &list) in &uses {
                let (holder, part) = (flow.env.get(var), arm.demand_on(var));
                self.allow_empty(prover, holder, part)?;
                prover.select(list, part, &decision)?;
                prover.identify(universe.price(holder, list), universe.price(holder, part))?;
            }
            prover.arith()
        };
        prover.have(balance, |prover| prover.by_cases(test.0, test.1, by_arm)).map(drop)
    }
}
