//! The tree that every printer reads.

use rug::Rational;

use crate::decimal::Decimal;
use crate::elementary::Elementary;

/// A formula to be shown.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Formula {
    Number(Rational),
    Decimal(Decimal),
    Name(String),
    Pi,
    Infinity,
    Negate(Box<Self>),
    Sum(Vec<Self>),
    Product(Vec<Self>),
    Quotient(Box<Self>, Box<Self>),
    Power(Box<Self>, Box<Self>),
    Call(Elementary, Box<Self>),
    /// `name_index(arguments)`, such as S_{m-1}(t), chi_m or phi_S(t; q). Only code shows an `implicit` argument.
    Member {
        name: String,
        index: Option<Box<Self>>,
        arguments: Vec<Self>,
        implicit: bool,
    },
    /// `name_index[operand]`, such as L_S[u].
    Operator {
        name: String,
        index: Box<Self>,
        operand: Box<Self>,
    },
    /// A derivative of integer order, taken at `at` if that is not the variable itself.
    Derivative {
        of: Box<Self>,
        order: u32,
        variable: String,
        at: Option<Box<Self>>,
    },
    /// A derivative of a [`Self::Member`] of several variables: the order `by` each, and the point that some are `at`.
    Partial {
        of: Box<Self>,
        by: Vec<(String, u32)>,
        at: Vec<(String, Self)>,
    },
    /// The arguments x, y, t of a function in space and time, as the first argument of a [`Self::Member`].
    List(Vec<Self>),
    Caputo {
        of: Box<Self>,
        order: Box<Self>,
        variable: String,
    },
    /// The integral as `variable` runs between two limits. The upper one may be that variable itself.
    Integral {
        of: Box<Self>,
        variable: String,
        from: Box<Self>,
        to: Box<Self>,
    },
    /// Each piece holds up to its bound on the variable, from the bound before.
    Piecewise {
        variable: String,
        pieces: Vec<(Self, Self)>,
    },
    /// The sum of `body` as `index` runs from `from` to `to`.
    Sigma {
        index: String,
        from: Box<Self>,
        to: Box<Self>,
        body: Box<Self>,
    },
}

impl Formula {
    /// An integer.
    pub fn integer(n: i64) -> Self {
        Self::Number(n.into())
    }

    /// A name.
    pub fn name(name: &str) -> Self {
        Self::Name(name.to_owned())
    }

    /// The `variable` alone, or the list of some `coordinates` and then the variable.
    pub fn arguments(coordinates: impl IntoIterator<Item = Self>, variable: &str) -> Self {
        let mut all: Vec<Self> = coordinates.into_iter().chain([Self::name(variable)]).collect();
        if all.len() == 1 { all.remove(0) } else { Self::List(all) }
    }

    /// Whether this is the integer `n`.
    pub fn is(&self, n: i64) -> bool {
        matches!(self, Self::Number(value) if *value == n)
    }

    /// Whether the formula starts with a minus sign, and the formula without it.
    pub fn unsigned(self) -> (bool, Self) {
        match self {
            Self::Negate(inner) => (true, *inner),
            Self::Number(n) if n < 0 => (true, Self::Number(-n)),
            Self::Decimal(d) if d.is_negative() => (true, Self::Decimal(d.abs())),
            other => (false, other),
        }
    }

    /// `-self`, without a double sign.
    pub fn negated(self) -> Self {
        match self.unsigned() {
            (true, magnitude) => magnitude,
            (false, Self::Number(n)) => Self::Number(-n),
            (false, other) => Self::Negate(Box::new(other)),
        }
    }

    fn signed(self, negative: bool) -> Self {
        if negative { self.negated() } else { self }
    }

    /// A flat sum, without zeros.
    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for term in terms {
            match term {
                Self::Sum(inner) => flat.extend(inner),
                zero if zero.is(0) => {}
                other => flat.push(other),
            }
        }
        match flat.len() {
            0 => Self::integer(0),
            1 => flat.remove(0),
            _ => Self::Sum(flat),
        }
    }

    /// A flat product: one sign, one number in front, and one fraction bar.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut pending: Vec<Self> = factors.into_iter().collect();
        pending.reverse();
        let (mut number, mut above, mut below) = (Rational::from(1), Vec::new(), Vec::new());
        while let Some(factor) = pending.pop() {
            match factor {
                Self::Number(n) => number *= n,
                Self::Negate(inner) => {
                    number = -number;
                    pending.push(*inner);
                }
                Self::Product(inner) => pending.extend(inner.into_iter().rev()),
                Self::Quotient(numerator, denominator) => {
                    pending.push(*numerator);
                    match *denominator {
                        Self::Number(n) if n != 0 => number /= n,
                        other => below.push(other),
                    }
                }
                other => above.push(other),
            }
        }
        if number == 0 {
            return Self::integer(0);
        }
        // A fraction stands before a sum sign, not around it.
        let sums = above.split_off(above.iter().position(Self::has_sigma).unwrap_or(above.len()));
        let negative = number < 0;
        let mut number = number.abs();
        if !number.is_integer() && below.len() + above.len() > 0 {
            below.insert(0, Self::Number(number.denom().into()));
            number = number.numer().into();
        }
        if number != 1 {
            above.insert(0, Self::Number(number));
        }
        if !below.is_empty() {
            above = vec![Self::Quotient(Box::new(Self::joined(above)), Box::new(Self::product(below)))];
        }
        above.extend(sums);
        Self::joined(above).signed(negative)
    }

    fn has_sigma(&self) -> bool {
        matches!(self, Self::Sigma { .. } | Self::Integral { .. })
    }

    fn joined(mut factors: Vec<Self>) -> Self {
        match factors.len() {
            0 => Self::integer(1),
            1 => factors.remove(0),
            _ => Self::Product(factors),
        }
    }

    /// `self / denominator`.
    pub fn over(self, denominator: Self) -> Self {
        match denominator.unsigned() {
            (negative, Self::Number(n)) if n != 0 => Self::product([Self::Number(n.recip()), self]).signed(negative),
            (negative, other) => {
                Self::product([self, Self::Quotient(Box::new(Self::integer(1)), Box::new(other))]).signed(negative)
            }
        }
    }

    /// `self^exponent`.
    pub fn pow(self, exponent: Self) -> Self {
        match exponent {
            zero if zero.is(0) => Self::integer(1),
            one if one.is(1) => self,
            other => Self::Power(Box::new(self), Box::new(other)),
        }
    }

    /// `function(self)`.
    pub fn apply(self, function: Elementary) -> Self {
        Self::Call(function, Box::new(self))
    }

    /// The derivative of a member with a list of arguments, taken where some of those are `at` a point.
    pub fn partial(mut self, mut by: Vec<(String, u32)>, mut at: Vec<(String, Self)>) -> Self {
        by.retain(|(_, order)| *order > 0);
        let plain: Vec<(String, Self)> = at.extract_if(.., |(name, _)| by.iter().all(|(own, _)| own != name)).collect();
        self.put_arguments(&plain);
        if by.is_empty() { self } else { Self::Partial { of: Box::new(self), by, at } }
    }

    /// Writes each point in place of its variable, in a member with a list of arguments.
    pub(crate) fn put_arguments(&mut self, points: &[(String, Self)]) {
        let Self::Member { arguments, implicit, .. } = self else { return };
        let Some(Self::List(variables)) = arguments.first_mut() else { return };
        for variable in variables {
            if let Some((_, point)) = points.iter().find(|(name, _)| *variable == Self::name(name)) {
                (*variable, *implicit) = (point.clone(), false);
            }
        }
    }

    /// The name that this node holds itself, and its parts.
    fn contents(&self) -> (Option<&String>, Vec<&Self>) {
        match self {
            Self::Number(_) | Self::Decimal(_) | Self::Pi | Self::Infinity => (None, Vec::new()),
            Self::Name(name) => (Some(name), Vec::new()),
            Self::Negate(x) | Self::Call(_, x) => (None, vec![x]),
            Self::Sum(parts) | Self::Product(parts) | Self::List(parts) => (None, parts.iter().collect()),
            Self::Partial { of, at, .. } => (None, at.iter().map(|(_, point)| point).chain([&**of]).collect()),
            Self::Quotient(a, b) | Self::Power(a, b) => (None, vec![a, b]),
            Self::Member { name, index, arguments, .. } => {
                (Some(name), index.as_deref().into_iter().chain(arguments).collect())
            }
            Self::Operator { name, index, operand } => (Some(name), vec![index, operand]),
            Self::Derivative { of, variable, at, .. } => {
                (Some(variable), at.as_deref().into_iter().chain([&**of]).collect())
            }
            Self::Caputo { of, order, variable } => (Some(variable), vec![of, order]),
            Self::Integral { of, variable, from, to } => (Some(variable), vec![of, from, to]),
            Self::Piecewise { variable, pieces } => (Some(variable), pieces.iter().flat_map(|(a, b)| [a, b]).collect()),
            Self::Sigma { index, from, to, body } => (Some(index), vec![from, to, body]),
        }
    }

    /// Adds every name in the formula to `names`.
    pub fn collect_names(&self, names: &mut std::collections::BTreeSet<String>) {
        let (name, children) = self.contents();
        names.extend(name.cloned());
        children.into_iter().for_each(|child| child.collect_names(names));
    }

    /// Writes the variable `new` for `old`, and shows it as the argument of each function.
    pub fn change_variable(&mut self, old: &str, new: &str) {
        let change = |name: &mut String| {
            if name == old {
                new.clone_into(name);
            }
        };
        let parts: Vec<&mut Self> = match self {
            Self::Number(_) | Self::Decimal(_) | Self::Pi | Self::Infinity | Self::Piecewise { .. } => Vec::new(),
            Self::Name(name) => return change(name),
            Self::Negate(x) | Self::Call(_, x) | Self::Operator { operand: x, .. } | Self::Sigma { body: x, .. } => {
                vec![x]
            }
            Self::Sum(parts) | Self::Product(parts) | Self::List(parts) => parts.iter_mut().collect(),
            Self::Quotient(a, b) | Self::Power(a, b) => vec![a, b],
            Self::Member { arguments, implicit, .. } => {
                *implicit = false;
                arguments.iter_mut().collect()
            }
            Self::Partial { of, by, at } => {
                by.iter_mut().for_each(|(name, _)| change(name));
                at.iter_mut().for_each(|(name, _)| change(name));
                at.iter_mut().map(|(_, point)| point).chain([&mut **of]).collect()
            }
            Self::Derivative { of, variable, at, .. } => {
                change(variable);
                at.as_deref_mut().into_iter().chain([&mut **of]).collect()
            }
            Self::Caputo { of, variable, .. } => {
                change(variable);
                vec![of]
            }
            Self::Integral { variable, to, .. } if variable == old => vec![to],
            Self::Integral { of, to, .. } => vec![of, to],
        };
        parts.into_iter().for_each(|part| part.change_variable(old, new));
    }
}
