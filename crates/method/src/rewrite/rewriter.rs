//! Rewrites a term into series on a tape: the rules for sums, products, integer powers and integrals.

use std::collections::BTreeMap;

use homotopia_algebra::{Elementary, Function, Precision, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Result, Span};

use super::{Entry, Guesses, Linear, Node, NodeId, Start, Tape, WrittenFunction};
use crate::space::{ClosedForms, Space, Waves};
use crate::{Integration, Kernel, Limits, Operand, Point, Term, TermKind};

/// What a term is rewritten about.
#[derive(Clone, Debug)]
pub(crate) struct Context<'a> {
    pub space: ClosedForms<'a>,
    /// Where to expand a function that leaves the space, best first.
    pub anchors: Vec<Point>,
    /// The initial guesses. Without them nothing is deferred, and the starts are left at zero.
    pub guesses: Option<&'a Guesses<Function>>,
    pub limits: Limits,
}

impl<'a> Context<'a> {
    pub fn without_guesses(variable: &'a str, waves: Waves) -> Self {
        let space = ClosedForms::new(variable, waves, Precision::EXACT);
        Self { space, anchors: Vec::new(), guesses: None, limits: Limits::default() }
    }
}

/// What makes two nodes the same.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Operand(Operand),
    Value(Operand, Point),
    Linear(Function, Vec<(NodeId, Function)>),
    Product(NodeId, NodeId),
    Integral(NodeId, Integration),
    Deferred(NodeId, Function),
    Quotient(NodeId, NodeId),
    Power(NodeId, Scalar),
    Chain(Elementary, NodeId),
}

impl Key {
    fn of(node: &Node) -> Self {
        match node {
            Node::Operand(operand) => Self::Operand(operand.clone()),
            Node::Value(operand, point) => Self::Value(operand.clone(), point.clone()),
            Node::Linear(linear) => {
                let mut terms: Vec<_> = linear.terms.iter().map(|(c, id)| (*id, c.value.clone())).collect();
                terms.sort();
                Self::Linear(linear.source.value.clone(), terms)
            }
            Node::Product(a, b) => Self::Product(*a.min(b), *a.max(b)),
            Node::Integral(a, integration) => Self::Integral(*a, integration.clone()),
            Node::Deferred { of, deferred, .. } => Self::Deferred(*of, deferred.clone()),
            Node::Quotient { above, below } => Self::Quotient(*above, *below),
            Node::Power { base, exponent } => Self::Power(*base, exponent.value.clone()),
            Node::Chain { function, argument, .. } => Self::Chain(*function, *argument),
        }
    }
}

pub(crate) struct Rewriter<'a> {
    pub(super) context: Context<'a>,
    pub(super) interned: BTreeMap<Key, NodeId>,
    pub tape: Tape,
    /// Order 0 of each node, as an exact closed form.
    pub starts: Vec<Start<Function>>,
}

/// The function that `term` is, if it has no unknown and lies in the function space.
pub fn closed_form(term: &Term, variable: &str) -> Result<Function> {
    if let Some(unknown) = term.find(&|kind| matches!(kind, TermKind::Operand(_) | TermKind::Value(..))) {
        let help = format!("use only {variable}, numbers and parameters");
        return Err(Diagnostic::model("an unknown cannot stand here").at(&unknown.span).help(help));
    }
    let mut rewriter = Rewriter::new(Context::without_guesses(variable, Waves::Closed));
    let linear = rewriter.rewrite(term)?;
    linear.as_known().map(|known| known.value.clone()).ok_or_else(|| {
        let span = &rewriter.tape[linear.terms[0].1].span;
        Diagnostic::unsupported(format!("`{}` lies outside the function space", span.excerpt())).at(span).help(format!(
            "use sums of products of powers of {variable} and of exp, sin and cos of multiples of {variable}"
        ))
    })
}

impl<'a> Rewriter<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { context, interned: BTreeMap::new(), tape: Tape::default(), starts: Vec::new() }
    }

    pub fn rewrite(&mut self, term: &Term) -> Result<Linear> {
        let span = &term.span;
        let linear = match term.kind() {
            TermKind::Constant(constant) => Ok(WrittenFunction::from(constant.clone()).into()),
            TermKind::Variable => {
                Ok(WrittenFunction { value: Function::variable(), shown: Formula::name(self.context.space.variable) }
                    .into())
            }
            TermKind::Operand(operand) => self.operand(operand, span).map(Linear::from),
            // An equation is first rewritten without guesses, so only a condition comes here.
            TermKind::Value(operand, point) if self.context.guesses.is_some() => {
                self.intern(Node::Value(operand.clone(), point.clone()), span).map(Linear::from)
            }
            TermKind::Value(..) => Err(Diagnostic::unsupported(
                "an equation cannot hold the value of an unknown at a point",
            )
            .help("only a value that a condition gives can stand here. For a product, put `*` before the bracket")),
            TermKind::Sum(terms) => terms
                .iter()
                .try_fold(Linear::from(WrittenFunction::integer(0)), |sum, x| Ok(sum.plus(self.rewrite(x)?))),
            TermKind::Product(factors) => self.product_of(factors, span),
            TermKind::Power(..) => self.product_of(std::slice::from_ref(term), span),
            TermKind::Call(function, x) => self.rewrite(x).and_then(|x| self.call(*function, &x, span)),
            TermKind::Integral(x, Kernel { integration, factor: None }) => {
                self.rewrite(x).and_then(|x| self.integral(&x, integration, span))
            }
            TermKind::Integral(x, kernel) => self.rewrite(&kernel.separated(x, span)?),
            TermKind::OuterVariable => unreachable!("it stands only in the factor of a kernel"),
        };
        linear.map_err(|error| error.at(span))
    }

    /// The place of `node`, which is added with its start unless an equal one is on the tape.
    pub(super) fn intern(&mut self, node: Node, span: &Span) -> Result<NodeId> {
        let key = Key::of(&node);
        if let Some(&id) = self.interned.get(&key) {
            return Ok(id);
        }
        let start = match self.context.guesses {
            Some(guesses) => Start::of(&node, &self.context.space, guesses, &self.starts)?,
            None => Start::default(),
        };
        start.value.scalars().try_for_each(|x| self.context.limits.check_power(x, 1.0))?;
        let id = NodeId(self.tape.entries.len());
        self.tape.entries.push(Entry { node, span: span.clone() });
        self.starts.push(start);
        self.interned.insert(key, id);
        Ok(id)
    }

    pub fn operand(&mut self, operand: &Operand, span: &Span) -> Result<NodeId> {
        self.intern(Node::Operand(operand.clone()), span)
    }

    /// The coefficient of q^0.
    pub fn start_of(&self, linear: &Linear) -> Function {
        Start::of_linear(linear, &self.context.space, &self.starts)
    }

    /// One node for the whole of `linear`.
    pub(super) fn node(&mut self, linear: &Linear, span: &Span) -> Result<NodeId> {
        if let ([(coefficient, id)], true) = (linear.terms.as_slice(), linear.source.value.is_zero())
            && coefficient.value == Function::one()
        {
            return Ok(*id);
        }
        self.intern(Node::Linear(linear.clone()), span)
    }

    /// `linear` as a known factor times one node, so that βSI and δSI share the Cauchy sum of SI.
    pub(super) fn factored(&mut self, linear: &Linear, span: &Span) -> Result<(WrittenFunction, NodeId)> {
        match linear.terms.as_slice() {
            [term] if linear.source.value.is_zero() => Ok(term.clone()),
            _ => Ok((WrittenFunction::integer(1), self.node(linear, span)?)),
        }
    }

    /// (k + A)(l + B) = k (l + B) + l A + A B, of which only the last needs a Cauchy sum.
    pub(super) fn product(&mut self, left: &Linear, right: &Linear, span: &Span) -> Result<Linear> {
        let (a, b) = (left.without_source(), right.without_source());
        let largest = |linear: &Linear| linear.functions().map(|f| f.terms().len()).max().unwrap_or(0) as f64;
        Limits::check_monomials(largest(left) * largest(right) / 50.0)?;
        let linear = right.scaled(&left.source).plus(a.scaled(&right.source));
        if a.terms.is_empty() || b.terms.is_empty() {
            return Ok(linear);
        }
        let ((j, a), (k, b)) = (self.factored(&a, span)?, self.factored(&b, span)?);
        let id = self.intern(Node::Product(a, b), span)?;
        Ok(linear.plus(Linear::from(id).scaled(&j.times(&k))))
    }

    /// base^n by repeated squaring, which unlike the recurrence for real powers allows base_0 = 0.
    fn natural_power(&mut self, base: &Linear, n: u32, span: &Span) -> Result<Linear> {
        self.start_of(base).scalars().try_for_each(|x| self.context.limits.check_power(x, n.into()))?;
        let mut power = base.clone();
        for bit in (0..n.ilog2()).rev() {
            power = self.product(&power, &power, span)?;
            if n >> bit & 1 == 1 {
                power = self.product(&power, base, span)?;
            }
            if let Some(known) = base.as_known() {
                power.source.shown = known.shown.clone().pow(Formula::integer((n >> bit).into()));
            } else if power.terms.len() > 2 {
                power = self.node(&power, span)?.into();
            }
        }
        Ok(power)
    }

    fn product_of(&mut self, factors: &[Term], span: &Span) -> Result<Linear> {
        let (mut above, mut below) = (Linear::from(WrittenFunction::integer(1)), Vec::new());
        for factor in factors {
            let next = match factor.kind() {
                TermKind::Power(base, exponent) => {
                    // Where it is expanded, 1/t² converges further in t than in t².
                    let (base, exponent) = &match base.kind() {
                        TermKind::Power(t, p) if exponent.value.is(-1) && !self.context.space.has_real_powers() => {
                            (t, (-&p.value).into())
                        }
                        _ => (base, exponent.clone()),
                    };
                    let x = self.rewrite(base)?;
                    match exponent.value.as_integer() {
                        Some(n @ 1..) => self.natural_power(&x, n.unsigned_abs(), &factor.span),
                        Some(n @ ..=-1) if n == -1 || self.context.space.has_real_powers() => {
                            below.push(self.natural_power(&x, n.unsigned_abs(), &factor.span)?);
                            continue;
                        }
                        _ => self.real_power(&x, exponent, &factor.span),
                    }
                }
                _ => self.rewrite(factor),
            };
            above = self.product(&above, &next.map_err(|error| error.at(&factor.span))?, span)?;
        }
        below.into_iter().try_fold(above, |x, y| self.quotient(&x, &y, span))
    }

    fn integral(&mut self, of: &Linear, integration: &Integration, span: &Span) -> Result<Linear> {
        let space = &self.context.space;
        // Without guesses the waves are not yet known to be expanded, as they are beside a fractional integral.
        let is_decided = |value: &Result<Function>| value.is_ok() || self.context.guesses.is_some();
        let value = of.as_known().map(|known| space.integral(integration, &known.value)).filter(is_decided);
        if let Some((known, value)) = of.as_known().zip(value) {
            return Ok(WrittenFunction {
                value: value?,
                shown: integration.formula(known.shown.clone(), space.variable),
            }
            .into());
        }
        let integrand = self.node(of, span)?;
        self.intern(Node::Integral(integrand, integration.clone()), span).map(Linear::from)
    }
}
