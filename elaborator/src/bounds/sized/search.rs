//! Tries one shape of bound after another on a system.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::rounds::Survey;
use super::shapes::{Extra, Shape};
use super::system::{System, Target, outputs};
use super::{Bound, exact};
use crate::bounds::features::combination;
use crate::bounds::form::Form;
use crate::bounds::potential::{least, penalty};
use crate::prover::budget;
use crate::prover::poly::{Atom, Poly, Rational};
use crate::sizes::Size;
use crate::workbench::Expr;

/// The most unknown coefficients in one guess, and the most rounds of finding features.
const MAX_TERMS: usize = 220;
const MAX_PASSES: usize = 8;

/// The features of each header, and the rounds in terms of them.
struct Surveyed {
    features: Vec<Vec<Expr>>,
    survey: Survey,
}

impl System<'_> {
    /// A bound for each target, of the first of `shapes` that has one.
    pub fn search(&mut self, shapes: &[Shape]) -> Option<Vec<Bound>> {
        let plain = Rc::new(self.close(vec![Vec::new(); self.headers.len()], Extra::None)?);
        let mut surveys = FxHashMap::from_iter([((Extra::None, false), Some(plain.clone()))]);
        for &shape in shapes.iter().take_while(|_| !budget::is_spent()) {
            self.is_deep = shape.is_deep;
            let surveyed = surveys.entry((shape.extra, shape.is_deep)).or_insert_with(|| {
                budget::share(3, || self.extend(&plain, shape.extra)).map(Rc::new)
            });
            let Some(surveyed) = surveyed.clone() else { continue };
            let Some(forms) = budget::share(3, || self.guess(&surveyed, shape)) else { continue };
            // The guess may rest on cases that came with features which it does not use.
            for hints in [&vec![Vec::new(); self.headers.len()], &surveyed.features] {
                if let Ok(bounds) = budget::share(2, || self.prove(&forms, shape.exact, hints)) {
                    return Some(bounds);
                }
            }
        }
        None
    }

    /// Adds features, and outputs as targets, until the rounds come to no others.
    fn close(&mut self, mut features: Vec<Vec<Expr>>, extra: Extra) -> Option<Surveyed> {
        let is_first = extra == Extra::None && !self.is_deep;
        for _ in 0..MAX_PASSES {
            let (survey, before) =
                (self.survey(&features).ok()?, (features.clone(), self.targets.len()));
            for (header, features) in features.iter_mut().enumerate() {
                for feature in self.wanted(&survey, header, extra == Extra::Tests) {
                    let is_replaced = extra == Extra::Heights
                        && self.sizing.size_in(feature) == Some(Size::Nodes);
                    features
                        .extend((!features.contains(&feature) && !is_replaced).then_some(feature));
                }
                // The targets are settled in the first survey, since all others share them.
                for &(atom, _) in survey.atoms[header].iter().filter(|_| is_first) {
                    self.take_in(header, atom);
                }
            }
            if (&features, self.targets.len()) == (&before.0, before.1) {
                return Some(Surveyed { features, survey });
            }
        }
        None
    }

    /// Makes a target of the output that `atom` counts towards, if it needs to be one.
    fn take_in(&mut self, header: usize, atom: Expr) -> Option<()> {
        let callee = self.header_of(self.sizing.atom(atom).root)?;
        let (sum, _, typing) = self.output_of(header, atom)?;
        let is_new = self.targets.iter().all(|target| !outputs(target.sum).contains(&sum));
        (is_new && self.takes_in(sum, &typing))
            .then(|| self.targets.push(Target { header: callee, sum }))
    }

    /// The survey with `extra` features, unless it would be the `plain` one again.
    fn extend(&mut self, plain: &Surveyed, extra: Extra) -> Option<Surveyed> {
        let mut features = plain.features.clone();
        for (header, features) in features.iter_mut().enumerate() {
            let mut more = self.extras(&plain.survey, header, features, extra);
            more.extend(self.wanted(&plain.survey, header, extra == Extra::Tests));
            if extra == Extra::Heights {
                features.iter_mut().for_each(|it| *it = self.sizing.height_for(*it).unwrap_or(*it));
                continue;
            }
            more.into_iter()
                .for_each(|it| features.extend((!features.contains(&it)).then_some(it)));
        }
        let is_new = features != plain.features;
        let surveyed = (is_new || self.is_deep).then(|| self.close(features, extra))?;
        surveyed.filter(|_| is_new || self.went_deep.get())
    }

    fn guess(&self, Surveyed { features, survey }: &Surveyed, shape: Shape) -> Option<Vec<Form>> {
        let fed = survey.fed(self.headers.len());
        let terms = |target: &Target| {
            let free = features[target.header].iter().filter(|it| !fed[target.header].contains(it));
            shape.terms(&Vec::from_iter(free.copied()))
        };
        let template = Vec::from_iter(self.targets.iter().map(terms));
        (template.iter().map(Vec::len).sum::<usize>() <= MAX_TERMS).then_some(())?;
        let cases = survey.cases(&fed, &Rational::ONE, shape.exact);
        let solution = match shape.exact {
            true => exact::solve(&cases, &template)?,
            false => least(&cases, &template, &|feature| self.penalty(feature), true)?,
        };
        let form = |((target, terms), values): ((&Target, &Vec<_>), Vec<Rational>)| {
            let fed = fed[target.header].iter().map(|&it| Poly::atom(Atom::Index(it)));
            let poly = fed.fold(combination(terms, values), |sum, it| sum.plus(&it));
            Form::new(&self.headers[target.header].params, poly)
        };
        Some(self.targets.iter().zip(&template).zip(solution).map(form).collect())
    }

    /// Of two sizes that would both do, the one that tends to be smaller is taken.
    fn penalty(&self, feature: Expr) -> Rational {
        match self.sizing.size_in(feature) {
            Some(Size::Nodes) => 22.into(),
            Some(Size::Total) => 24.into(),
            _ => penalty(feature),
        }
    }
}
