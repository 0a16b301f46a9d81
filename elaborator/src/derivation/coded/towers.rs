//! The code of a tower of closures, by recursion on its height.

use super::pairs::numbered;
use super::universe::Universe;
use crate::prover::{Attempt, Fact, Lemma, Prover, Statement, total_symbol};
use crate::summaries::{Tower, Value};
use crate::workbench::{Expr, Symbol, View};

/// For a tower of height 0, and for one of height `b + 1`: its code, and the tracked numbers.
pub(super) type TowerLaws = [Lemma; 2];

impl Universe<'_> {
    pub fn tower_symbol(&self, tower: &Tower) -> Symbol {
        if let Some(&(symbol, _)) = self.towers.borrow().get(&tower.code) {
            return symbol;
        }
        let numbers = numbered("x", tower.code.free.len());
        let symbol =
            total_symbol("code.tower", &numbers, &numbers[numbers.len() - 1..], |symbol| {
                self.towers.borrow_mut().insert(tower.code.clone(), (symbol, None));
                self.encode(&tower.unfolded(&numbers))
            });
        let laws = self.tower_laws(tower, symbol, &numbers);
        self.towers.borrow_mut().insert(tower.code.clone(), (symbol, Some(laws)));
        symbol
    }

    fn tower_laws(&self, tower: &Tower, symbol: Symbol, numbers: &[Expr]) -> TowerLaws {
        let height = numbers[numbers.len() - 1];
        let first = (Expr::zero(), tower.base(numbers), numbers.to_vec());
        [first, (height + 1, tower.wrapped(numbers), tower.next(numbers))].map(
            |(higher, value, tracked)| {
                let raised = Tower::at_height(numbers, |_| higher);
                let moved = tower
                    .current(&raised)
                    .into_iter()
                    .zip(tracked)
                    .filter(|(now, same)| now != same);
                let statement = Statement::new("code.layer", numbers)
                    .shows([symbol.of(&raised).equals(self.encode(&value))]);
                statement.shows(moved.map(|(now, same)| now.equals(same))).holds(|prover| {
                    prover.each(|prover, position| {
                        if position > 0 {
                            return prover.auto();
                        }
                        let is_base = higher == Expr::zero();
                        let mut rules = vec![prover.case((higher, Expr::zero()), is_base)?];
                        if !is_base {
                            rules.push(prover.recall((higher - 1).equals(height))?);
                        }
                        let unfolded = prover.unfold_with(symbol.of(&raised), &rules)?;
                        prover.same(&[&[unfolded], &rules[..]].concat())
                    })
                })
            },
        )
    }

    /// Equations that take the top layer off each tower among `values`, or replace it by its base.
    pub fn lower_towers(&self, prover: &mut Prover, values: &[Value]) -> Attempt<Vec<Fact>> {
        let mut rules = Vec::new();
        for value in values {
            let Value::Closure(closure) = value else { continue };
            let Some((_, Some(laws))) = self.towers.borrow().get(&closure.code).copied() else {
                continue;
            };
            let numbers = value.shape().1;
            match numbers[numbers.len() - 1].view() {
                View::Numeral => rules.extend(prover.cite(laws[0], &numbers)?),
                View::Add(lower, _) => {
                    rules.extend(prover.cite(laws[1], &Tower::at_height(&numbers, |_| lower))?)
                }
                _ => {}
            }
        }
        Ok(rules)
    }
}
