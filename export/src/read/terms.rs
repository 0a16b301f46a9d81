//! Reads indices, types, facts and programs into the kernel (spec, section 7.2).

use dlpcf_kernel::{Op, Relation, Sort, Term};
use num_bigint::BigUint;

use super::Reader;
use super::fault::{At, Read, expected, list, misshapen, name, quote, reject};
use crate::Error;
use crate::form::{Form, is_label, is_name, is_numeral, keyword};

const INDICES: &[&str] = &[
    "(+ index index+)",
    "(* index index+)",
    "(- index index)",
    "(/ index index)",
    "(% index index)",
    "(^ index index)",
    "(min index index)",
    "(max index index)",
    "(log2 index)",
    "(if index index index index)",
    "(sum NAME index index)",
    "(forest NAME index index index)",
    "(:pair index index)",
    "(:fst index)",
    "(:snd index)",
    "(:make datatype NAME index*)",
    "(:field datatype NAME NUMERAL index)",
    "(:tag datatype index)",
];
const TYPES: &[&str] = &["(nat index) or (nat index index)", "(modal NAME index type type)"];
const FACTS: &[&str] = &[
    "(<= index index)",
    "(< index index)",
    "(= index index)",
    "(defined index)",
    "(subtype type type)",
];
const PROGRAMS: &[&str] = &[
    "(fun NAME program)",
    "(fix NAME program)",
    "(app program program+)",
    "(succ program)",
    "(pred program)",
    "(ifz program program program)",
    "(:pair program program)",
    "(:fst program)",
    "(:snd program)",
    "(:make datatype NAME program*)",
    "(:field datatype NAME NUMERAL program)",
    "(:tag datatype program)",
];

/// One of the functions that read a term.
type Part = for<'f> fn(&mut Reader, &'f Form) -> Read<'f, Term>;

impl Reader {
    pub(super) fn index<'f>(&mut self, form: &'f Form) -> Read<'f, Term> {
        let Some((head, parts)) = form.as_headed() else { return self.index_leaf(form) };
        let index: Part = Reader::index;
        match (head, parts) {
            ("+", [first, rest @ ..]) if !rest.is_empty() => {
                self.chain(form, Op::Add, index, first, rest)
            }
            ("*", [first, rest @ ..]) if !rest.is_empty() => {
                self.chain(form, Op::Mul, index, first, rest)
            }
            ("-", [i, j]) => self.node(form, Op::Sub, index, [i, j]),
            ("/", [i, j]) => self.node(form, Op::Div, index, [i, j]),
            ("%", [i, j]) => self.node(form, Op::Mod, index, [i, j]),
            ("^", [i, j]) => self.node(form, Op::Pow, index, [i, j]),
            ("min", [i, j]) => self.node(form, Op::Min, index, [i, j]),
            ("max", [i, j]) => self.node(form, Op::Max, index, [i, j]),
            ("log2", [i]) => self.node(form, Op::Log2, index, [i]),
            ("if", [i, j, k, l]) => self.node(form, Op::If, index, [i, j, k, l]),
            ("sum", [a, i, j]) => {
                let (a, parts) = (self.variable(a)?, [self.index(i)?, self.index(j)?]);
                self.kernel.bind(Op::Sum, a, &parts).at(form)
            }
            ("forest", [a, i, j, k]) => {
                let (a, parts) =
                    (self.variable(a)?, [self.index(i)?, self.index(j)?, self.index(k)?]);
                self.kernel.bind(Op::Forest, a, &parts).at(form)
            }
            ("min" | "max" | "log2" | "if" | "sum" | "forest", _) => {
                misshapen(form, "an index", INDICES)
            }
            _ if is_name(head) => self.call(form, head, parts),
            _ => match self.data_operation(form)? {
                Some((op, operands)) => self.applied(form, op, index, operands),
                None => misshapen(form, "an index", INDICES),
            },
        }
    }

    fn index_leaf<'f>(&mut self, form: &'f Form) -> Read<'f, Term> {
        let Some(atom) = form.as_atom().filter(|atom| !atom.starts_with('$')) else {
            return self.leaf(form, Sort::Index);
        };
        if let Some(term) = self.atoms.find(atom) {
            return Ok(term);
        }
        let term = self.leaf(form, Sort::Index)?;
        self.atoms.give(form, term, &mut self.budget).map(|()| term)
    }

    fn call<'f>(&mut self, form: &'f Form, head: &str, args: &'f [Form]) -> Read<'f, Term> {
        let Some(symbol) = self.kernel.symbol(head) else {
            return reject(form, format!("{} calls no earlier symbol", quote(form)));
        };
        self.applied(form, Op::Call(symbol), Reader::index, args)
    }

    pub(super) fn ty<'f>(&mut self, form: &'f Form) -> Read<'f, Term> {
        match form.as_headed() {
            None => self.leaf(form, Sort::Type),
            Some(("nat", [i])) => {
                let exactly = self.index(i)?;
                self.kernel.make(Op::Nat, &[exactly, exactly]).at(form)
            }
            Some(("nat", [i, j])) => self.node(form, Op::Nat, Reader::index, [i, j]),
            Some(("modal", [a, count, domain, codomain])) => {
                let a = self.variable(a)?;
                let parts = [self.index(count)?, self.ty(domain)?, self.ty(codomain)?];
                self.kernel.bind(Op::Modal, a, &parts).at(form)
            }
            Some(_) => misshapen(form, "a type", TYPES),
        }
    }

    pub(super) fn fact<'f>(&mut self, form: &'f Form) -> Read<'f, Term> {
        match form.as_headed() {
            Some(("<=", [i, j])) => self.node(form, Op::Le, Reader::index, [i, j]),
            Some(("=", [i, j])) => self.node(form, Op::Eq, Reader::index, [i, j]),
            Some(("<", [i, j])) => {
                let (left, right) = (self.index(i)?, self.index(j)?);
                self.kernel.less(left, right).at(form)
            }
            Some(("defined", [i])) => {
                let index = self.index(i)?;
                self.kernel.defined(index).at(form)
            }
            Some(("subtype", [s, t])) => self.node(form, Op::Subtype, Reader::ty, [s, t]),
            _ => misshapen(form, "a fact", FACTS),
        }
    }

    pub(super) fn program<'f>(&mut self, form: &'f Form) -> Read<'f, Term> {
        let program: Part = Reader::program;
        match form.as_headed() {
            None => self.leaf(form, Sort::Program),
            Some((head @ ("fun" | "fix"), [x, body])) => {
                let (x, body) = (self.program_variable(x)?, self.program(body)?);
                self.kernel.bind(if head == "fun" { Op::Lam } else { Op::Fix }, x, &[body]).at(form)
            }
            Some(("app", [first, rest @ ..])) if !rest.is_empty() => {
                self.chain(form, Op::App, program, first, rest)
            }
            Some(("succ", [t])) => self.node(form, Op::Succ, program, [t]),
            Some(("pred", [t])) => self.node(form, Op::Pred, program, [t]),
            Some(("ifz", [t, u, s])) => self.node(form, Op::Ifz, program, [t, u, s]),
            Some((head, operands)) if let Some(op) = binary(head) => {
                self.added(form)?;
                let [t, u] = operands else {
                    return expected(form, &format!("({head} program program)"));
                };
                self.node(form, op, program, [t, u])
            }
            Some(_) => match self.data_operation(form)? {
                Some((op, operands)) => {
                    self.applied(form, Op::Operator(op.into()), program, operands)
                }
                None => misshapen(form, "a program", PROGRAMS),
            },
        }
    }

    /// A label, a variable or a numeral.
    fn leaf<'f>(&mut self, form: &'f Form, sort: Sort) -> Read<'f, Term> {
        match (form.as_atom().unwrap_or_default(), sort) {
            (atom, _) if is_label(atom) => {
                let term = self.labels.get(form)?;
                match self.kernel.sort(term) {
                    found if found == sort => Ok(term),
                    found => {
                        let (label, found, wanted) = (quote(form), noun(found), noun(sort));
                        reject(form, format!("{label} stands for {found}, not {wanted}"))
                    }
                }
            }
            (atom, Sort::Index | Sort::Program) if is_name(atom) => {
                self.kernel.variable(sort, atom).at(form)
            }
            (atom, Sort::Index | Sort::Program) if is_numeral(atom) => {
                let value = self.numeral(form, atom)?;
                let op = if sort == Sort::Index { Op::Numeral(value) } else { Op::Literal(value) };
                self.kernel.make(op, &[]).at(form)
            }
            _ => expected(form, noun(sort)),
        }
    }

    /// The value of `digits`, which are all or the end of the atom `form`.
    pub(super) fn numeral<'f>(&mut self, form: &'f Form, digits: &str) -> Read<'f, BigUint> {
        if !is_numeral(digits) {
            return expected(form, "a numeral");
        }
        if let Ok(small) = digits.parse::<u64>() {
            return Ok(small.into());
        }
        // Conversion takes quadratic time, so the size is judged first. log2(10) is just over 3.32.
        let bits_at_least = (digits.len() as u64 - 1) * 332 / 100;
        if bits_at_least > self.max_bits {
            return Err(Error::limit("bits")).at(form);
        }
        self.budget.decimal(bits_at_least).at(form)?;
        digits.parse().or_else(|_| expected(form, "a numeral"))
    }

    /// An index variable.
    pub(super) fn variable<'f>(&mut self, form: &'f Form) -> Read<'f, Term> {
        name(form).and_then(|_| self.index_leaf(form))
    }

    pub(super) fn program_variable<'f>(&mut self, form: &'f Form) -> Read<'f, Term> {
        self.kernel.variable(Sort::Program, name(form)?).at(form)
    }

    pub(super) fn each<'f, T>(
        &mut self,
        forms: &'f [Form],
        read: impl Fn(&mut Reader, &'f Form) -> Read<'f, T>,
    ) -> Read<'f, Vec<T>> {
        let mut items = Vec::with_capacity(forms.len());
        for form in forms {
            items.push(read(self, form)?);
        }
        Ok(items)
    }

    /// The items of `form`, which must be a list.
    pub(super) fn items<'f, T>(
        &mut self,
        form: &'f Form,
        read: impl Fn(&mut Reader, &'f Form) -> Read<'f, T>,
    ) -> Read<'f, Vec<T>> {
        self.each(list(form)?, read)
    }

    fn node<'f, const N: usize>(
        &mut self,
        form: &'f Form,
        op: Op,
        read: Part,
        parts: [&'f Form; N],
    ) -> Read<'f, Term> {
        let mut terms = [read(self, parts[0])?; N];
        for (term, part) in terms.iter_mut().zip(parts).skip(1) {
            *term = read(self, part)?;
        }
        self.kernel.make(op, &terms).at(form)
    }

    fn applied<'f>(
        &mut self,
        form: &'f Form,
        op: Op,
        read: Part,
        operands: &'f [Form],
    ) -> Read<'f, Term> {
        let operands = self.each(operands, read)?;
        self.kernel.make(op, &operands).at(form)
    }

    /// `op` over all the operands, grouped to the left.
    fn chain<'f>(
        &mut self,
        form: &'f Form,
        op: Op,
        read: Part,
        first: &'f Form,
        rest: &'f [Form],
    ) -> Read<'f, Term> {
        rest.iter().try_fold(read(self, first)?, |left, right| {
            let right = read(self, right)?;
            self.kernel.make(op.clone(), &[left, right]).at(form)
        })
    }
}

/// The arithmetic operator or the comparison of programs that has this head.
fn binary(head: &str) -> Option<Op> {
    use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    let is_it = |op: &Op| keyword(op) == Some(head);
    let operators = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Min, Op::Max];
    let comparisons = [Less, AtMost, Equal, Unequal, AtLeast, Greater].map(Op::Compare);
    let operator = operators.into_iter().find(is_it).map(|op| Op::Operator(op.into()));
    operator.or_else(|| comparisons.into_iter().find(is_it))
}

fn noun(sort: Sort) -> &'static str {
    match sort {
        Sort::Index => "an index",
        Sort::Type => "a type",
        Sort::Program => "a program",
        _ => "a fact",
    }
}
