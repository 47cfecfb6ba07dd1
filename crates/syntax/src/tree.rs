//! Statements and expressions, as written.

use std::collections::BTreeSet;

use crate::Span;

/// A name, with the place where it stands.
#[derive(Clone, Debug)]
pub struct Name {
    /// The name.
    pub text: String,
    /// Its place.
    pub span: Span,
}

/// One statement of a model.
#[derive(Clone, Debug)]
pub enum Statement {
    /// `left = right`: an equation, a condition or a value.
    Relation(Expr, Expr),
    /// `left = right at variable = point`: a condition whose unknowns are all taken at the point.
    Located {
        /// The left and right side.
        sides: [Expr; 2],
        /// The variable.
        variable: Name,
        /// The point.
        point: Expr,
    },
    /// `g[u_] := u^2` and its kin, which can be nothing but a function.
    Function {
        /// Its name.
        name: Name,
        /// The names that its arguments have in the body.
        parameters: Vec<Name>,
        /// Its value.
        body: Expr,
    },
    /// A script's name for an expression that is already written out wherever the script uses it.
    Shorthand(Name, Expr),
    /// `0 < x < 1`: what is compared.
    Range(Vec<Expr>),
    /// `L[u] = ...` and its kin.
    Setting(Setting, Name, Expr),
    /// `variable eta` and its kin.
    Declaration(Role, Name),
    /// `constants none`.
    ConstantsNone,
}

impl Statement {
    /// The left and right side of a relation or a function.
    pub fn sides(&self) -> Option<(Expr, Expr)> {
        let named = |name: &Name| Expr::name(&name.text, &name.span);
        match self {
            Self::Relation(left, right) => Some((left.clone(), right.clone())),
            Self::Function { name, parameters, body } => {
                let kind = ExprKind::Apply(Box::new(named(name)), parameters.iter().map(named).collect());
                Some((Expr { kind, span: name.span.clone() }, body.clone()))
            }
            _ => None,
        }
    }

    /// The expressions that have a meaning in the problem, to be changed.
    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Relation(left, right) => vec![left, right],
            Self::Located { sides: [left, right], point, .. } => vec![left, right, point],
            Self::Setting(_, _, value) | Self::Shorthand(_, value) | Self::Function { body: value, .. } => vec![value],
            Self::Range(_) | Self::Declaration(..) | Self::ConstantsNone => Vec::new(),
        }
    }
}

/// What a name is declared to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `variable eta`: the independent variable.
    Variable,
    /// `unknown lambda`: a constant that one extra condition fixes.
    Constant,
    /// `frequency omega`: the unknown frequency of an oscillator.
    Frequency,
}

/// What can be chosen for the equation of one unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Setting {
    /// `L[u]`, the auxiliary linear operator.
    Operator,
    /// `guess[u]`, the initial guess.
    Guess,
    /// `H[u]`, the auxiliary function.
    AuxiliaryFunction,
    /// `hbar[u]`, the convergence-control parameter.
    Hbar,
    /// `exact[u]`, a solution in closed form that the series is held against.
    Exact,
    /// `history[u]`, the values before the start that a delay reads.
    History,
}

impl Setting {
    /// The word before the bracket.
    pub fn word(self) -> &'static str {
        match self {
            Self::Operator => "L",
            Self::Guess => "guess",
            Self::AuxiliaryFunction => "H",
            Self::Hbar => "hbar",
            Self::Exact => "exact",
            Self::History => "history",
        }
    }
}

/// An expression. Equality ignores places.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Its place.
    pub span: Span,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

/// How a factor joins a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Multiplied.
    Times,
    /// Divided by.
    Over,
}

/// The forms of an expression. Sums and products are flat, so a long one is not deep.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// An unsigned decimal, such as `12`, `0.5` or `2e-3`.
    Number(String),
    /// A name.
    Name(String),
    /// `...`, for terms that a printed series leaves out.
    Gap,
    /// `-x`.
    Negate(Box<Expr>),
    /// Two or more terms, or one that is kept together as by a bracket.
    Sum(Vec<Expr>),
    /// Two or more factors, of which the first is multiplied.
    Product(Vec<(Operator, Expr)>),
    /// `base^exponent`.
    Power(Box<Expr>, Box<Expr>),
    /// `head(arguments)`: a function call, or an unknown at a point. There is at least one argument.
    Apply(Box<Expr>, Vec<Expr>),
    /// A derivative, such as `y''`, `dy/dt` or `D^mu y`.
    Derivative {
        /// What is differentiated.
        of: Box<Expr>,
        /// The variable, where the notation names it. A number is the place of an argument, from 1.
        variable: Option<String>,
        /// Which derivative it is, and of which order.
        kind: DerivativeKind,
    },
    /// `f|_{x = 0}`: an expression with its variable at a point.
    At {
        /// The expression.
        of: Box<Expr>,
        /// The variable, where the notation names it.
        variable: Option<String>,
        /// The point.
        point: Box<Expr>,
    },
    /// An integral.
    Integral {
        /// The integrand.
        of: Box<Expr>,
        /// `integral(...)` writes none: it runs from 0 to the variable, which is also its dummy.
        bounds: Option<Box<Bounds>>,
    },
}

/// The kind of a derivative, with its order.
#[derive(Clone, Debug, PartialEq)]
pub enum DerivativeKind {
    /// The derivative of calculus, taken this many times.
    Ordinary(u32),
    /// Caputo's derivative of this order.
    Caputo(Box<Expr>),
}

/// The dummy variable of an integral, and its limits.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    /// The variable of integration, which has this meaning only in the integrand.
    pub dummy: String,
    /// The lower limit.
    pub lower: Expr,
    /// The upper limit.
    pub upper: Expr,
}

impl Expr {
    /// The name `text`, at `span`.
    pub fn name(text: impl Into<String>, span: &Span) -> Self {
        Self { kind: ExprKind::Name(text.into()), span: span.clone() }
    }

    /// The decimal `digits`, at `span`.
    pub fn number(digits: impl Into<String>, span: &Span) -> Self {
        Self { kind: ExprKind::Number(digits.into()), span: span.clone() }
    }

    /// `base^exponent`.
    pub fn power(base: Self, exponent: Self, span: &Span) -> Self {
        Self { kind: ExprKind::Power(Box::new(base), Box::new(exponent)), span: span.clone() }
    }

    /// The product of the `factors`, or the only one.
    pub fn product(mut factors: Vec<(Operator, Self)>, span: &Span) -> Self {
        if factors.len() == 1 {
            factors.remove(0).1
        } else {
            Self { kind: ExprKind::Product(factors), span: span.clone() }
        }
    }

    /// `function(argument)`.
    pub fn call(function: &str, argument: Self, span: &Span) -> Self {
        Self::applied(Self::name(function, span), argument, span.clone())
    }

    /// The name, if the expression is nothing else.
    pub fn as_name(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// `head(argument)`.
    pub fn applied(head: Self, argument: Self, span: Span) -> Self {
        Self { kind: ExprKind::Apply(Box::new(head), vec![argument]), span }
    }

    /// The head and the argument, if the expression is `head(argument)`.
    pub fn as_applied(&self) -> Option<(&Self, &Self)> {
        match &self.kind {
            ExprKind::Apply(head, arguments) if arguments.len() == 1 => Some((head, &arguments[0])),
            _ => None,
        }
    }

    /// What is differentiated, if the expression is an ordinary derivative.
    pub fn as_ordinary_derivative(&self) -> Option<&Self> {
        match &self.kind {
            ExprKind::Derivative { of, kind: DerivativeKind::Ordinary(_), .. } => Some(of),
            _ => None,
        }
    }

    /// Whether it is a Caputo derivative whose D has the subscript x. In one variable that says nothing.
    pub fn is_marked_as_by_x(&self) -> bool {
        let ExprKind::Derivative { of, variable: None, kind: DerivativeKind::Caputo(_) } = &self.kind else {
            return false;
        };
        let mark = self.span.source.text.get(self.span.range.start..of.span.range.start).unwrap_or_default();
        mark.contains("_x") || mark.contains("_{x}")
    }

    /// The direct subexpressions.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Name(_) | ExprKind::Gap => Vec::new(),
            ExprKind::Negate(of)
            | ExprKind::Derivative { of, kind: DerivativeKind::Ordinary(_), .. }
            | ExprKind::Integral { of, bounds: None } => vec![of],
            ExprKind::Sum(terms) => terms.iter().collect(),
            ExprKind::Product(factors) => factors.iter().map(|(_, factor)| factor).collect(),
            ExprKind::Power(of, other) | ExprKind::At { of, point: other, .. } => vec![of, other],
            ExprKind::Apply(head, arguments) => std::iter::once(&**head).chain(arguments).collect(),
            ExprKind::Derivative { of, kind: DerivativeKind::Caputo(order), .. } => vec![order, of],
            ExprKind::Integral { of, bounds: Some(bounds) } => vec![of, &bounds.lower, &bounds.upper],
        }
    }

    /// The direct subexpressions, to be changed.
    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            ExprKind::Number(_) | ExprKind::Name(_) | ExprKind::Gap => Vec::new(),
            ExprKind::Negate(of)
            | ExprKind::Derivative { of, kind: DerivativeKind::Ordinary(_), .. }
            | ExprKind::Integral { of, bounds: None } => vec![of],
            ExprKind::Sum(terms) => terms.iter_mut().collect(),
            ExprKind::Product(factors) => factors.iter_mut().map(|(_, factor)| factor).collect(),
            ExprKind::Power(of, other) | ExprKind::At { of, point: other, .. } => vec![of, other],
            ExprKind::Apply(head, arguments) => std::iter::once(&mut **head).chain(arguments).collect(),
            ExprKind::Derivative { of, kind: DerivativeKind::Caputo(order), .. } => vec![order, of],
            ExprKind::Integral { of, bounds: Some(bounds) } => vec![of, &mut bounds.lower, &mut bounds.upper],
        }
    }

    /// Whether it was written with a bracket first.
    pub fn starts_with_bracket(&self) -> bool {
        self.span.text().starts_with(['(', '[', '{'])
    }

    /// Puts the name `new` wherever `old` stands, as a dummy variable too.
    pub fn rename(&mut self, old: &str, new: &str) {
        let own_name = match &mut self.kind {
            ExprKind::Name(name)
            | ExprKind::Derivative { variable: Some(name), .. }
            | ExprKind::At { variable: Some(name), .. } => Some(name),
            ExprKind::Integral { bounds: Some(bounds), .. } => Some(&mut bounds.dummy),
            _ => None,
        };
        if let Some(name) = own_name.filter(|name| *name == old) {
            new.clone_into(name);
        }
        self.children_mut().into_iter().for_each(|child| child.rename(old, new));
    }

    /// The names that stand in it, but for the dummy variable inside an integrand.
    pub fn free_names(&self) -> BTreeSet<&str> {
        match &self.kind {
            ExprKind::Name(name) => BTreeSet::from([name.as_str()]),
            ExprKind::Integral { of, bounds: Some(bounds) } => {
                let in_integrand = of.free_names().into_iter().filter(|name| *name != bounds.dummy);
                in_integrand.chain(bounds.lower.free_names()).chain(bounds.upper.free_names()).collect()
            }
            _ => self.children().into_iter().flat_map(Self::free_names).collect(),
        }
    }

    /// Calls `visit` on the expression and everything in it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// Whether the expression, or anything in it, passes `test`.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }
}
