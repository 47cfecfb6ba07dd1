//! The auxiliary linear operator L: its kernel and its inverse.

use homotopia_algebra::{Basis, Coefficient, Complex, Function, Outside, Scalar, roots};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Result};

use crate::rewrite::{Context, Node, Rewriter, WrittenFunction};
use crate::space::Waves;
use crate::{Constant, Operand, Order, Term};

/// L[u] = Σ coefficient × derivative of u.
#[derive(Clone, Debug)]
pub(crate) struct AuxiliaryOperator {
    pub terms: Vec<(WrittenFunction, Operand)>,
    /// 1 over the constant factor of the highest derivative.
    scale: Scalar,
    form: Form,
}

#[derive(Clone, Debug)]
enum Form {
    /// D^μ.
    Caputo(Order),
    /// Π (D - root), which is the identity if there is no root.
    ConstantCoefficients(Vec<Complex>),
    /// An Euler operator such as y'' + 2/x y', which takes s^a to Π (a - root) s^(a - drop) for s = t - centre.
    Euler { roots: Vec<Complex>, drop: Scalar, centre: Scalar },
}

fn unsolvable() -> Diagnostic {
    Diagnostic::unsupported("the roots of this operator have no closed form that is supported")
        .help("choose an L that splits into factors of degree 1 and 2; it need not be the whole linear part")
}

impl AuxiliaryOperator {
    /// The operator that `L[u] = term` gives.
    pub fn written(term: &Term, unknown: usize, variable: &str) -> Result<Self> {
        let mut rewriter = Rewriter::new(Context::without_guesses(variable, Waves::Closed));
        let linear = rewriter.rewrite(term)?;
        let terms = linear.terms.iter().map(|(coefficient, id)| match &rewriter.tape[*id].node {
            Node::Operand(u) if u.is_of(unknown) && u.ratio.is(1) => Some((coefficient.clone(), u.clone())),
            _ => None,
        });
        if term.operands().iter().any(|u| !u.space.is_identity()) {
            return Err(Diagnostic::unsupported(format!("L must act in {variable} alone"))
                .at(&term.span)
                .help("leave the derivatives in space out of it"));
        }
        match terms.collect::<Option<Vec<_>>>() {
            Some(terms) if linear.source.value.is_zero() && !terms.is_empty() => Self::new(terms),
            _ => Err(Diagnostic::model("L must be linear in its own unknown, and not zero")
                .help("write a sum of multiples of that unknown and its derivatives, such as `u'' + u`")),
        }
        .map_err(|error| error.at(&term.span))
    }

    /// `factor` times the polynomial in D with these coefficients, by ascending power.
    pub fn polynomial(unknown: usize, coefficients: &[Scalar], factor: &WrittenFunction) -> Result<Self> {
        let terms = coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        Self::new(
            terms
                .map(|(k, c)| (factor.times(&Constant::from(c.clone()).into()), Operand::derivative(unknown, k as u32)))
                .collect(),
        )
    }

    /// The operator times a constant.
    pub fn scaled(&self, factor: &Scalar) -> Result<Self> {
        Self::new(
            self.terms.iter().map(|(c, u)| (c.times(&Constant::from(factor.clone()).into()), u.clone())).collect(),
        )
    }

    pub fn new(terms: Vec<(WrittenFunction, Operand)>) -> Result<Self> {
        let unsupported = || {
            Diagnostic::unsupported("this L cannot be inverted in the function space").help(
                "use constant coefficients, one Caputo derivative alone, or a singular form such as `y'' + 2/x*y'`",
            )
        };
        // Each coefficient is c t^a.
        let mut monomials: Vec<(&Order, &Scalar, &Scalar)> = Vec::new();
        for (coefficient, operand) in &terms {
            let [(Basis { wave: None, power }, c)] = coefficient.value.terms() else { return Err(unsupported()) };
            monomials.push((&operand.order, power, c));
        }
        let &(order, power, lead) = monomials.iter().max_by_key(|(order, ..)| order.ceiling).ok_or_else(unsupported)?;
        let drop = &order.value - power;
        let mut polynomial = vec![Scalar::default(); order.ceiling as usize + 1];
        let form = if monomials.iter().any(|(order, ..)| order.is_fractional()) {
            (terms.len() == 1 && power.is_zero()).then(|| Form::Caputo(order.clone())).ok_or_else(unsupported)?
        } else if monomials.iter().all(|(_, power, _)| power.is_zero()) {
            monomials.iter().for_each(|(order, _, c)| polynomial[order.ceiling as usize] = Scalar::clone(c));
            Form::ConstantCoefficients(roots(&polynomial).ok_or_else(unsolvable)?)
        } else if monomials.iter().all(|(order, power, _)| &order.value - power == drop) {
            for (order, _, c) in &monomials {
                with_roots((0..order.ceiling).map(Scalar::from))
                    .iter()
                    .zip(&mut polynomial)
                    .for_each(|(f, sum)| *sum = &*sum + &(f * c));
            }
            Form::Euler { roots: roots(&polynomial).ok_or_else(unsolvable)?, drop, centre: Scalar::default() }
        } else {
            return Err(unsupported());
        };
        Ok(Self { scale: lead.recip().ok_or_else(unsupported)?, form, terms })
    }

    /// The operator with t - `centre` in place of t. Away from 0, the space has only the polynomials in that.
    pub fn centred(mut self, at: &Scalar, variable: &str) -> Option<Self> {
        if let Form::Euler { centre, .. } = &mut self.form {
            centre.clone_from(at);
        }
        for (coefficient, _) in &mut self.terms {
            coefficient.value = coefficient.value.shifted(&-at).ok()?;
            coefficient.shown = coefficient.value.formula(variable);
        }
        Some(self)
    }

    /// L[u], for the unknown that is called `name`.
    pub fn formula(&self, name: &str, variable: &str) -> Formula {
        let arguments = vec![Formula::name(variable)];
        let member = Formula::Member { name: name.to_owned(), index: None, arguments, implicit: true };
        let term = |(c, u): &(WrittenFunction, Operand)| {
            Formula::product([c.shown.clone(), u.formula(member.clone(), variable, None)])
        };
        Formula::sum(self.terms.iter().map(term))
    }

    /// Whether its inverse takes exponentials.
    pub fn takes_waves(&self) -> bool {
        matches!(self.form, Form::ConstantCoefficients(_))
    }

    /// Whether it is singular at a point, where regularity then stands in for some conditions.
    pub fn is_singular(&self) -> bool {
        self.singular_point().is_some()
    }

    /// That point.
    pub fn singular_point(&self) -> Option<&Scalar> {
        if let Form::Euler { centre, .. } = &self.form { Some(centre) } else { None }
    }

    /// The solutions of L[u] = 0 that lie in the function space.
    pub fn kernel(&self) -> Vec<Function> {
        let power = |a: Scalar| Function::term(Basis::monomial(a), Scalar::one());
        match &self.form {
            Form::Caputo(order) => (0..order.ceiling).map(|k| power(k.into())).collect(),
            Form::Euler { roots, centre, .. } => {
                let real: std::collections::BTreeSet<_> =
                    roots.iter().filter(|r| r.im.is_zero()).map(|r| &r.re).collect();
                real.into_iter().filter_map(|a| power(a.clone()).shifted(&-centre).ok()).collect()
            }
            Form::ConstantCoefficients(roots) => {
                let mode = |(k, root): (usize, &Complex)| {
                    let repeats = roots[..k].iter().filter(|earlier| earlier.minus(root).vanishes()).count();
                    Function::wave(root.re.clone(), root.im.clone(), root.im.is_written_negative())
                        .times(&power(repeats.into()))
                };
                roots.iter().enumerate().map(mode).collect()
            }
        }
    }

    /// The solution of L[u] = f that has no term in the kernel.
    pub fn invert<C: Coefficient>(&self, f: &Function<C>) -> std::result::Result<Function<C>, Outside> {
        let solution = match &self.form {
            Form::Caputo(order) => f.fractional_integral(&order.value, order.ceiling)?,
            Form::ConstantCoefficients(roots) => f.particular_solution(roots)?,
            Form::Euler { roots, drop, centre } => {
                let factor = |a: &Scalar| {
                    roots.iter().filter(|root| !root.im.is_written_negative()).try_fold(
                        Scalar::one(),
                        |product, root| {
                            let gap = &(a + drop) - &root.re;
                            product.over(&if root.im.is_zero() { gap } else { &gap.pow(2) + &root.im.pow(2) })
                        },
                    )
                };
                let about_centre = f.shifted(centre).and_then(|f| f.map_powers(drop, factor));
                about_centre.and_then(|u| u.shifted(&-centre)).map_err(Outside::Integral)?
            }
        };
        Ok(solution.scaled(&self.scale))
    }
}

/// The coefficients of Π (x - root), by ascending power.
pub(super) fn with_roots(roots: impl Iterator<Item = Scalar>) -> Vec<Scalar> {
    roots.fold(vec![Scalar::one()], |p, root| {
        let zero = Scalar::default();
        let (shifted, kept) = (std::iter::once(&zero).chain(&p), p.iter().chain([&zero]));
        shifted.zip(kept).map(|(a, b)| a - &(b * &root)).collect()
    })
}
