//! The types of a derivation from runs, and the proofs that one lies below another.
//!
//! Each simple function type has one arrow `A(u)`, which looks up the argument and the result of
//! use number `u`. A function's type is an interval of it, so subtyping comes down to an equation
//! between starts and an inequality between counts, whatever the number of uses.

use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::census::{Census, Held};
use super::tables::{Tables, entry, key};
use crate::machine::Number;
use crate::prover::{Attempt, Fact, Lemma, Proved, Prover, Statement};
use crate::simple::TypeId;
use crate::syntax::deeper;
use crate::workbench::{Expr, abandon, internal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// `Nat[I]`
    Nat(Expr),
    Interval(Interval),
}

/// `[c < count]·A(start + c)`, or `[c < count]·A(start + (skip + c))` as `⊎` and `Σ` spell it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Interval {
    pub ty: TypeId,
    pub start: Expr,
    pub skip: Option<Expr>,
    pub count: Expr,
}

impl Shape {
    /// With `position` for the variable of the tables.
    pub fn at(self, position: Expr) -> Shape {
        match self {
            Shape::Nat(value) => Shape::Nat(entry(value, position)),
            Shape::Interval(Interval { ty, start, skip, count }) => Shape::Interval(Interval {
                ty,
                start: entry(start, position),
                skip: skip.map(|skip| entry(skip, position)),
                count: entry(count, position),
            }),
        }
    }

    /// The value, where the simple type is `Nat`.
    pub fn number(self) -> Expr {
        match self {
            Shape::Nat(value) => value,
            Shape::Interval(_) => abandon(internal("a function was taken for a number")),
        }
    }

    /// The uses, where the simple type is that of a function.
    pub fn uses(self) -> Interval {
        match self {
            Shape::Interval(uses) => uses,
            Shape::Nat(_) => abandon(internal("a number was taken for a function")),
        }
    }

    /// The start and the count of those uses.
    pub fn span(self) -> [Expr; 2] {
        let Interval { start, count, .. } = self.uses();
        [start, count]
    }

    /// A function with other uses. A number stays as it is, since sharing it changes nothing.
    pub fn shared(self, change: impl FnOnce(Interval) -> Interval) -> Shape {
        match self {
            Shape::Nat(_) => self,
            Shape::Interval(uses) => Shape::Interval(change(uses)),
        }
    }
}

impl Interval {
    /// `count` uses from the same start on, after `skip`.
    pub fn part(self, skip: Option<Expr>, count: Expr) -> Interval {
        Interval { skip, count, ..self }
    }
}

/// `A(u)`, over the variable of the tables.
#[derive(Clone, Copy)]
struct Arrow {
    shapes: [Shape; 2],
    types: [Expr; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Law {
    Interval { skips: bool },
    Arrow,
}

pub(super) struct Shapes<'s> {
    census: &'s Census<'s>,
    pub tables: Tables,
    /// Made for the first table that holds data.
    cells: Option<Cells>,
    arrows: FxHashMap<TypeId, Arrow>,
    laws: FxHashMap<(TypeId, Law), Lemma>,
}

/// Has the kernel evaluate the goals, wherever the hypotheses and the cases so far allow.
pub(super) fn computed(prover: &mut Prover) -> Proved {
    let ranges: Vec<_> = prover.given().iter().filter_map(|&fact| prover.find(fact)).collect();
    prover.compute(&ranges)
}

/// Like [`computed`], but spares the goals that are known or have the same sides.
fn evident_or_computed(prover: &mut Prover) -> Proved {
    let is_evident = |goal: Expr| goal.sides()[0] == goal.sides()[1] || prover.find(goal).is_some();
    let evident: Vec<_> = prover.goals().into_iter().map(is_evident).collect();
    if !evident.contains(&true) {
        return computed(prover);
    }
    prover.each(|prover, goal| if evident[goal] { prover.same(&[]) } else { computed(prover) })
}

impl<'s> Shapes<'s> {
    pub fn new(census: &'s Census<'s>) -> Self {
        let (tables, arrows, laws) = Default::default();
        Shapes { census, tables, cells: None, arrows, laws }
    }

    /// The type that each of `values` has at its own position. They have the simple type `ty`.
    pub fn column(&mut self, ty: TypeId, values: impl Iterator<Item = Held>) -> Shape {
        if ty == TypeId::NAT {
            return Shape::Nat(self.numbers(&values.map(Held::number).collect::<Vec<_>>()));
        }
        let (starts, counts): (Vec<_>, Vec<_>) =
            values.map(Held::uses).map(|uses| (uses.start, uses.count)).unzip();
        let (start, count) = (self.tables.of(starts), self.tables.of(counts));
        Shape::Interval(Interval { ty, start, skip: None, count })
    }

    fn numbers(&mut self, numbers: &[Number]) -> Expr {
        let (record, tables) = (&self.census.record, &mut self.tables);
        let digits: Option<Vec<_>> = numbers.iter().map(|&it| record.heap().digits(it)).collect();
        if let Some(digits) = digits {
            return tables.of(digits);
        }
        let cells = self.cells.get_or_insert_with(|| Cells::new(record, tables));
        cells.table(record.heap(), tables, numbers)
    }

    fn arrow(&mut self, ty: TypeId) -> Arrow {
        if let Some(&known) = self.arrows.get(&ty) {
            return known;
        }
        let (census, calls) = (self.census, self.census.calls_at(ty));
        let [from, to] = census
            .record
            .programs
            .source
            .arrow(ty)
            .unwrap_or_else(|| abandon(internal("a number was taken for a function")));
        let shapes = [
            self.column(from, calls.iter().map(|call| census.held(call.argument))),
            self.column(to, calls.iter().map(|call| census.held(call.result))),
        ];
        let arrow = Arrow { shapes, types: shapes.map(|shape| deeper(|| self.ty(shape))) };
        self.arrows.insert(ty, arrow);
        arrow
    }

    /// The domain and the codomain of `A(position)`.
    pub fn sides(&mut self, ty: TypeId, position: Expr) -> [Shape; 2] {
        self.arrow(ty).shapes.map(|shape| shape.at(position))
    }

    /// The domain and the codomain of `A(position)`, as types.
    fn side_types(&mut self, ty: TypeId, position: Expr) -> [Expr; 2] {
        self.arrow(ty).types.map(|side| entry(side, position))
    }

    pub fn ty(&mut self, shape: Shape) -> Expr {
        let Interval { ty, start, skip, count } = match shape {
            Shape::Nat(value) => return value.nat(),
            Shape::Interval(uses) => uses,
        };
        let taken = |name| start.mentions(name) || skip.is_some_and(|skip| skip.mentions(name));
        let c = Expr::fresh("c", |name| name == key() || taken(name));
        let [domain, codomain] = self.side_types(ty, start + skip.map_or(c, |skip| skip + c));
        c.modal(count, domain, codomain)
    }

    /// Proves the goal `lower ⊑ upper`, for shapes with the same values. `upper` skips nothing.
    pub fn below(&mut self, prover: &mut Prover, lower: Shape, upper: Shape) -> Proved {
        match (lower, upper) {
            _ if lower == upper => prover.same(&[]),
            (Shape::Interval(from), Shape::Interval(to)) => {
                let law = self.law(from.ty, Law::Interval { skips: from.skip.is_some() })?;
                let mut args = vec![from.start, to.start, from.count, to.count];
                args.extend(from.skip);
                prover.cite_by(law, &args, evident_or_computed)?;
                prover.same(&[])
            }
            (Shape::Nat(_), _) | (_, Shape::Nat(_)) => computed(prover),
        }
    }

    /// Proves the two goals that put `A(lower)` below `A(upper)`, for uses that have the same
    /// argument and the same result.
    pub fn alike(&mut self, prover: &mut Prover, ty: TypeId, [lower, upper]: [Expr; 2]) -> Proved {
        let (from, to) = (self.sides(ty, lower), self.sides(ty, upper));
        let pairs = [(to[0], from[0]), (from[1], to[1])];
        prover.each(|prover, side| self.below(prover, pairs[side].0, pairs[side].1))
    }

    /// Proves the two goals that put `A(u)` below `A(v)`, given `u = v`.
    pub fn equal(&mut self, prover: &mut Prover, ty: TypeId, equation: Fact) -> Proved {
        let (law, uses) = (self.law(ty, Law::Arrow)?, prover.statement(equation).sides());
        prover.cite_by(law, &uses, |prover| prover.same(&[]))?;
        prover.same(&[])
    }

    fn law(&mut self, ty: TypeId, law: Law) -> Attempt<Lemma> {
        if let Some(&known) = self.laws.get(&(ty, law)) {
            return Ok(known);
        }
        let lemma = match law {
            Law::Interval { skips } => self.interval_law(ty, skips)?,
            Law::Arrow => self.arrow_law(ty)?,
        };
        self.laws.insert((ty, law), lemma);
        Ok(lemma)
    }

    /// `s + k = t` and `n ≤ m` give `[c < m]·A(s + (k + c)) ⊑ [c < n]·A(t + c)`; or without `k`.
    fn interval_law(&mut self, ty: TypeId, skips: bool) -> Attempt<Lemma> {
        let variables = Expr::vars(["s", "t", "m", "n", "k"]);
        let ([s, t, m, n, k], own) = (variables, &variables[..4 + usize::from(skips)]);
        let skip = skips.then_some(k);
        let lower = self.ty(Shape::Interval(Interval { ty, start: s, skip, count: m }));
        let upper = self.ty(Shape::Interval(Interval { ty, start: t, skip: None, count: n }));
        let statement = Statement::new("run.interval", own)
            .given([skip.map_or(s, |k| s + k).equals(t), n.at_most(m)])
            .shows([lower.subtype(upper)]);
        statement.prove(|prover| {
            prover.modal(Prover::directly, |prover, c| {
                let position = s + skip.map_or(c, |k| k + c);
                let shifted = prover.have(position.equals(t + c), Prover::arith)?;
                prover.same(&[shifted])
            })
        })
    }

    /// `u = v` gives `A(u) ⊑ A(v)`, side by side.
    fn arrow_law(&mut self, ty: TypeId) -> Attempt<Lemma> {
        let [u, v] = Expr::vars(["u", "v"]);
        let (from, to) = (self.side_types(ty, u), self.side_types(ty, v));
        let statement = Statement::new("run.arrow", &[u, v])
            .given([u.equals(v)])
            .shows([to[0].subtype(from[0]), from[1].subtype(to[1])]);
        statement.prove(|prover| {
            let equation = prover.recall(u.equals(v))?;
            prover.same(&[equation])
        })
    }
}
