//! What the prover knows of pairs, constructors, fields and tags.
//!
//! The kernel defines data by its codes. Each law here is proved from the codes once for a
//! constructor or a type, so that no other proof has to look inside one.

use std::sync::Arc;

use dlpcf_kernel::{Access, DataType, Op, Relation, Role};

use super::state::Mark;
use super::{Attempt, Fact, Lemma, Proved, Prover, Statement};
use crate::workbench::{Branching, Expr, View, outcome};

/// The kernel's work for the code of a constructor with no field.
const CONSTANT: u64 = 10_000;

/// The constructors in a literal that [is long](is_long_literal).
const LONG_LITERAL: usize = 24;

#[derive(Clone)]
struct Data(Arc<DataType>);

impl Data {
    fn apply(&self, role: Role, operands: &[Expr]) -> Expr {
        Expr::make(Op::Data(Access(self.0.clone(), role)), operands)
    }

    fn tag(&self, value: Expr) -> Expr {
        self.apply(Role::Tag, &[value])
    }

    fn arity(&self, constructor: usize) -> usize {
        self.0.constructors()[constructor].1
    }

    fn fields(&self, constructor: usize, value: Expr) -> Vec<Expr> {
        let field = |field| self.apply(Role::Field(constructor, field), &[value]);
        (0..self.arity(constructor)).map(field).collect()
    }

    fn statement(&self, constructor: usize, topic: &str, variables: &[Expr]) -> Statement {
        Statement::new(format!("{}.{topic}", self.0.constructors()[constructor].0), variables)
    }

    /// For `m = C(x₀, x₁, ..)`: each field of `m` is its `xₖ`; `tag(m)` is the position of `C`; and
    /// `x₀ + x₁ + .. < m`. The constructor has a field.
    fn made(&self, constructor: usize) -> Lemma {
        let xs: Vec<_> =
            (0..self.arity(constructor)).map(|k| Expr::var(&format!("x{k}"))).collect();
        let made = self.apply(Role::Make(constructor), &xs);
        let (fields, tag) = (self.fields(constructor, made), self.tag(made));
        let statement = (self.statement(constructor, "made", &xs))
            .shows(fields.iter().zip(&xs).map(|(field, &x)| field.equals(x)))
            .shows([tag.equals(constructor), Expr::total(xs.clone()).below(made)]);
        statement.once(|prover| {
            let mut rules = vec![prover.unfold_with(made, &[])?];
            let mut rest = made.unfolding();
            while let View::Pair(item, later) = rest.view() {
                rules.extend(&prover.parts(item, later)?[..2]);
                rest = later;
            }
            fields.iter().try_for_each(|&field| prover.unfold_with(field, &rules).map(drop))?;
            rules.push(prover.case((made.unfolding(), Expr::zero()), false)?);
            let position = prover.unfold_with(tag, &rules)?;
            if let View::Min(..) = prover.value(position).view() {
                prover.unfold(prover.value(position))?;
            }
            prover.directly()
        })
    }

    /// The fields of `v` add up to at most `v`; or, for a positive `v`, to less.
    fn smaller(&self, constructor: usize, strictly: bool) -> Lemma {
        let v = Expr::var("v");
        let fields = self.fields(constructor, v);
        let topic = if strictly { "smaller" } else { "within" };
        let statement = self.statement(constructor, topic, &[v]);
        lessened(statement, Expr::total(fields.clone()), v, strictly).once(|prover| {
            for &field in &fields {
                prover.unfold_with(field, &[])?;
                for part in field.unfolding().subterms() {
                    if let View::Fst(whole) | View::Snd(whole) = part.view() {
                        let lemma = parts_smaller(strictly && whole == v);
                        prover.cite_by(lemma, &[whole], Prover::directly)?;
                    }
                }
            }
            prover.arith()
        })
    }

    /// `tag(v)` is the position of a constructor, and is at most `v`.
    fn tag_range(&self) -> Lemma {
        let (v, last) = (Expr::var("v"), self.0.constructors().len() - 1);
        let statement = Statement::new(format!("{}.tag", self.0.name()), &[v]);
        let statement = statement.shows([self.tag(v).at_most(last), self.tag(v).at_most(v)]);
        statement.once(|prover| self.by_tag(prover, v))
    }

    /// If the first constructor has no field and is not the only one, it alone has the code 0.
    fn tag_of_zero(&self) -> Option<Lemma> {
        (self.arity(0) == 0 && self.0.constructors().len() > 1).then(|| {
            let v = Expr::var("v");
            let statement = self.statement(0, "only", &[v]).given([self.tag(v).at_most(0)]);
            statement.shows([v.equals(0)]).once(|prover| self.by_tag(prover, v))
        })
    }

    /// Proves the goals by arithmetic, in each case of the unfolding of `tag(v)`.
    fn by_tag(&self, prover: &mut Prover, v: Expr) -> Proved {
        prover.by_cases(v, Expr::zero(), |prover, _| {
            let unfolded = prover.unfold(self.tag(v))?;
            let position = prover.value(unfolded);
            let View::Min(item, last) = position.view() else { return prover.directly() };
            prover.cite_by(parts_smaller(true), &[v], Prover::directly)?;
            prover.by_cases(item, last, |prover, _| {
                prover.unfold(position)?;
                prover.directly()
            })
        })
    }

    /// `C(fields of v) = v` for a positive `v`, if `C` is coded as the pair of its two fields. Other
    /// constructors have no such law: a number may have their tag and fields without being made by them.
    fn rebuilt(&self, constructor: usize) -> Option<Lemma> {
        let v = Expr::var("v");
        let fields = self.fields(constructor, v);
        let made = self.apply(Role::Make(constructor), &fields);
        let [first, second] = fields[..] else { return None };
        (made.unfolding() == first.pair(second)).then(|| {
            let statement = self.statement(constructor, "whole", &[v]).given([v.at_least(1)]);
            statement.shows([made.equals(v)]).once(|prover| {
                let rules = [prover.unfold_with(first, &[])?, prover.unfold_with(second, &[])?];
                prover.unfold_with(made, &rules)?;
                prover.whole(v)?;
                prover.arith()
            })
        })
    }
}

/// `statement`, to show that `parts` is at most `whole`; or less, given that `whole` is positive.
fn lessened(statement: Statement, parts: Expr, whole: Expr, strictly: bool) -> Statement {
    match strictly {
        true => statement.given([whole.at_least(1)]).shows([parts.below(whole)]),
        false => statement.shows([parts.at_most(whole)]),
    }
}

/// `fst(v) + snd(v)` is at most `v`; or, for a positive `v`, less.
fn parts_smaller(strictly: bool) -> Lemma {
    let v = Expr::var("v");
    let statement = Statement::new(if strictly { "pair.smaller" } else { "pair.within" }, &[v]);
    lessened(statement, v.fst() + v.snd(), v, strictly).once(|prover| {
        if strictly {
            let whole = prover.whole(v)?;
            prover.parts(v.fst(), v.snd())?;
            prover.rewrite(v.fst().pair(v.snd()), &[whole])?;
            return prover.arith();
        }
        prover.by_cases(v, Expr::zero(), |prover, zero| {
            if zero {
                let range = prover.case((v, Expr::zero()), true)?;
                return prover.compute(&[range]);
            }
            prover.cite_by(parts_smaller(true), &[v], Prover::directly)?;
            prover.arith()
        })
    })
}

/// Whether `term` is a long literal. The laws of all its cells would take cubic time, so it counts
/// as one unknown, and has the law of its top only where a term takes it apart.
pub(super) fn is_long_literal(term: Expr) -> bool {
    if !term.is_built() {
        return false;
    }
    let (mut cells, mut pending) = (0, vec![term]);
    while let Some(cell) = pending.pop().filter(|_| cells < LONG_LITERAL) {
        cells += 1;
        pending.extend(cell.parts().into_iter().filter(|part| part.is_built()));
    }
    cells == LONG_LITERAL
}

fn access(term: Expr) -> Option<(Data, Role)> {
    if let Op::Data(Access(ty, role)) = term.op() { Some((Data(ty), role)) } else { None }
}

impl Prover {
    /// States what holds of the top of a defined term on data, whatever its operands are.
    pub(super) fn state_data(&mut self, term: Expr) -> Attempt<()> {
        let operands = term.parts();
        let lemma = match (term.view(), access(term)) {
            (View::Pair(first, second), _) => return self.parts(first, second).map(drop),
            (_, Some((data, Role::Make(constructor)))) if operands.is_empty() => {
                let Ok(code) = term.value(&[], &[], CONSTANT) else { return Ok(()) };
                self.have(term.equals(code), |prover| prover.compute(&[]))?;
                // Comparisons make truth values all the time, and nothing asks for their tags.
                if term.truth().is_none() {
                    self.have(data.tag(term).equals(constructor), |prover| prover.compute(&[]))?;
                }
                return Ok(());
            }
            (_, Some((data, Role::Make(constructor)))) => data.made(constructor),
            _ if is_long_literal(operands[0]) => return self.state_data(operands[0]),
            // The law of the constructor says more.
            _ if operands[0].is_built() && term.projected().is_some() => return Ok(()),
            (_, Some((data, Role::Field(constructor, _)))) => data.smaller(constructor, false),
            (_, Some((data, Role::Tag))) => data.tag_range(),
            (_, None) => parts_smaller(false),
        };
        self.cite_by(lemma, &operands, Prover::directly).map(drop)
    }

    /// States what holds of `term` in the cases that are known by now. `terms` are those in sight.
    pub(super) fn refine_data(&mut self, term: Expr, terms: &[Expr]) -> Attempt<()> {
        if self.is_marked(Mark::Refined, term) {
            return Ok(());
        }
        let (value, lemma) = match (term.view(), access(term)) {
            (View::Call(_), _) => return self.unfold_on_data(term, terms),
            _ if term.projected().is_some() => return Ok(()),
            (View::Fst(value) | View::Snd(value), _) => (value, Some(parts_smaller(true))),
            (_, Some((data, Role::Field(constructor, _)))) => {
                (term.parts()[0], Some(data.smaller(constructor, true)))
            }
            (_, Some((data, Role::Tag))) => (term.parts()[0], data.tag_of_zero()),
            (View::Pair(first, _), _) => {
                let is_first = |part: Expr| matches!(part.view(), View::Fst(_));
                let Some(value) = self.taken_from(first, terms, is_first) else { return Ok(()) };
                if self.entails(value.at_least(1))? && self.mark(Mark::Refined, term) {
                    self.whole(value)?;
                }
                return Ok(());
            }
            (_, Some((data, Role::Make(constructor)))) if data.arity(constructor) == 2 => {
                let first = Op::Data(Access(data.0.clone(), Role::Field(constructor, 0)));
                let value = self.taken_from(term.parts()[0], terms, |part| part.op() == first);
                let Some(value) = value else { return Ok(()) };
                (value, data.rebuilt(constructor))
            }
            _ => return Ok(()),
        };
        let Some(lemma) = lemma else { return Ok(()) };
        if self.entails(lemma.statement().at(&[value]).hypotheses[0])? {
            self.mark(Mark::Refined, term);
            self.cite_by(lemma, &[value], Prover::directly)?;
        }
        Ok(())
    }

    /// The value that `part` was taken from, by one of `terms` that `is_access`. A value that was
    /// itself just built does not count, or rebuilding it would never end.
    fn taken_from(
        &mut self,
        part: Expr,
        terms: &[Expr],
        is_access: impl Fn(Expr) -> bool,
    ) -> Option<Expr> {
        let mut accesses = terms.iter().filter(|&&it| is_access(it) && !it.parts()[0].is_built());
        accesses.find(|it| self.reduce(it.equals(part)).is_zero()).map(|it| it.parts()[0])
    }

    /// Unfolds a recursion on data, such as a size, once the constructor of its argument is known.
    /// That splits no case, and it ends, since the calls that it brings are on smaller values.
    fn unfold_on_data(&mut self, call: Expr, terms: &[Expr]) -> Attempt<()> {
        if !self.theory.opens(call) || self.is_marked(Mark::Unfolded, call) {
            return Ok(());
        }
        let (mut rest, mut decided) = (call.unfolding(), false);
        while let View::If(tag, last, yes, no) = rest.view()
            && tag.view() == View::Data(Role::Tag)
        {
            self.carry_tag(tag, terms)?;
            let Some((holds, _)) = self.decision(tag, last)? else { return Ok(()) };
            (rest, decided) = (if holds { yes } else { no }, true);
        }
        if decided && self.mark(Mark::Unfolded, call) {
            self.unfold(call)?;
        }
        Ok(())
    }

    /// States the tag of a value that is built on the spot.
    pub fn state_tag(&mut self, built: Expr) -> Attempt<()> {
        self.state_data(built)
    }

    /// `size = sum`, where `size` measures a value that it builds and `sum` measures the fields.
    pub fn measure_built(&mut self, size: Expr) -> Attempt<Fact> {
        let (built, fields) = (size.parts()[0], size.parts()[0].parts());
        let xs = Vec::from_iter((0..fields.len()).map(|k| Expr::var(&format!("x{k}"))));
        let made = Expr::make(built.op(), &xs);
        let (general, constructor) = (
            Expr::make(size.op(), &[made]),
            match built.view() {
                View::Data(Role::Make(constructor)) => constructor,
                _ => 0,
            },
        );
        let mut arm = general.unfolding();
        while let View::If(_, last, low, high) = arm.view() {
            arm = if last.small() >= u32::try_from(constructor).ok() { low } else { high };
        }
        fn projected(term: Expr) -> Expr {
            term.projected().unwrap_or_else(|| term.map_parts(projected))
        }
        let name = format!("{}.made", size.callee().map(|it| it.name()).unwrap_or_default());
        let law =
            Statement::new(name, &xs).shows([general.equals(projected(arm))]).once(|prover| {
                prover.state_data(made)?;
                let parts = arm.subterms().into_iter().filter(|term| term.projected().is_some());
                let rules = parts.map(|part| prover.project(part)).collect::<Attempt<Vec<_>>>()?;
                prover.unfold(general)?;
                prover.rewrite(arm, &rules)?;
                prover.directly()
            });
        Ok(self.cite_by(law, &fields, Prover::directly)?[0])
    }

    /// Brings `tag` into sight if its value is known to equal a constructor among `terms`, as the
    /// result of a recurrence does once that is unfolded.
    fn carry_tag(&mut self, tag: Expr, terms: &[Expr]) -> Attempt<()> {
        let (value, data) = (tag.parts()[0], access(tag).map(|(data, _)| data.0));
        let is_made = |term: &Expr| match access(*term) {
            Some((other, Role::Make(_))) => Some(other.0) == data,
            _ => false,
        };
        if value.is_built() || self.reduce(tag).value().is_some() {
            return Ok(());
        }
        let mut made = terms.iter().copied().filter(is_made);
        match made.find(|&made| self.reduce(value.equals(made)).is_zero()) {
            Some(made) => self.identify(tag, Expr::make(tag.op(), &[made])),
            None => Ok(()),
        }
    }

    /// `term = part`, where `term` takes that part out of a value that it builds.
    pub fn project(&mut self, term: Expr) -> Attempt<Fact> {
        let Some(part) = term.projected() else { return self.stuck(term.defined()) };
        self.state_data(term.parts()[0])?;
        self.have(term.equals(part), Prover::directly)
    }

    /// States that the test of `branching` holds, or fails, given that the comparison which it stands
    /// for has returned accordingly.
    pub fn interpret(&mut self, branching: &Branching, holds: bool) -> Attempt<()> {
        let Some((comparison, operands)) = branching.comparison else { return Ok(()) };
        let [a, b] = Expr::vars(["a", "b"]);
        let count = if comparison.with_zero { 1 } else { 2 };
        let right = if comparison.with_zero { Expr::zero() } else { b };
        let general = Branching::on_comparison(comparison, [a, right]);
        let is_false = general.arm(holds) == 1;
        let relation = match comparison.relation {
            Relation::Less => "less",
            Relation::AtMost => "at_most",
            Relation::Equal => "equal",
            Relation::Unequal => "unequal",
            Relation::AtLeast => "at_least",
            Relation::Greater => "greater",
        };
        let zero = if comparison.with_zero { "_zero" } else { "" };
        let lemma = Statement::new(format!("{relation}{zero}.{}", !is_false), &[a, b][..count])
            .given([outcome(general.is_zero(), is_false)])
            .shows([outcome(general.test, holds)])
            .once(Prover::auto);
        self.cite_by(lemma, &operands[..count], Prover::directly)?;
        // At a numeral the lemma gives `1 + 1 <= x`, where the test is spelt `2 <= x`.
        self.have(outcome(branching.test, holds), Prover::directly).map(drop)
    }
}
