//! The elementary functions, each of which is one record.

mod names;
mod others;
mod record;

use rug::Float;

use Elementary::*;
use names::Typeset::Operator;
pub use names::{Input, Names, Typeset};
pub use others::{is_never_free, quotient, unsupported};
use record::Rule::*;
pub use record::{Domain, Enclosure, Exact, Parity, Rounded};

/// All that is known of one function.
pub type Record = record::Record<Elementary>;

/// A formula in x, such as a derivative.
pub type Rule = record::Rule<Elementary>;

/// The functions of one argument that a model can call. Terms are sorted in this order, so a new one comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Elementary {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Gamma,
    Asin,
    Acos,
    Asinh,
    Erf,
}

impl Elementary {
    /// Every function.
    pub const ALL: [Self; 15] = [Sqrt, Exp, Log, Sin, Cos, Tan, Sinh, Cosh, Tanh, Atan, Gamma, Asin, Acos, Asinh, Erf];

    /// All that is known of the function.
    pub fn record(self) -> &'static Record {
        match self {
            Sqrt => &SQRT,
            Exp => &EXP,
            Log => &LOG,
            Sin => &SIN,
            Cos => &COS,
            Tan => &TAN,
            Sinh => &SINH,
            Cosh => &COSH,
            Tanh => &TANH,
            Atan => &ATAN,
            Gamma => &GAMMA,
            Asin => &ASIN,
            Acos => &ACOS,
            Asinh => &ASINH,
            Erf => &ERF,
        }
    }

    /// The name in the model language.
    pub fn name(self) -> &'static str {
        self.names().model
    }

    /// The names in each convention.
    pub fn names(self) -> &'static Names {
        &self.record().names
    }

    /// The names of every function.
    pub fn all_names() -> impl Iterator<Item = &'static Names> {
        Self::ALL.into_iter().map(Self::names)
    }

    /// The function that a model means by calling `word`.
    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|function| match function.record().input {
            Input::Reserved { words, .. } | Input::WhenCalled { words, .. } => words.contains(&word),
        })
    }

    /// Whether `word` stands for a function even where it is not called.
    pub fn reserves(word: &str) -> bool {
        Self::named(word).is_some_and(|function| matches!(function.record().input, Input::Reserved { .. }))
    }

    /// The function whose own name replaces another system's `word` on reading.
    pub fn with_synonym(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|function| match function.record().input {
            Input::Reserved { synonyms, .. } => synonyms.contains(&word),
            Input::WhenCalled { .. } => false,
        })
    }
}

const ZERO: Rule = Ratio(0, 1);
const HALF: Rule = Ratio(1, 2);
const ONE: Rule = Ratio(1, 1);

const SQRT: Record = Record {
    names: Names { model: "sqrt", short: "sqrt", long: "sqrt", capitalised: "Sqrt", typeset: Typeset::Radical },
    input: Input::Reserved { words: &["sqrt"], synonyms: &["Sqrt"] },
    derivative: Some(Product(&HALF, &InverseRoot(&X))),
    double: f64::sqrt,
    enclosure: Enclosure::Increasing(Float::sqrt_round),
    domain: Domain::Implied,
    exact: Exact::SquareRoot,
    parity: Parity::Neither,
};

const EXP: Record = Record {
    names: Names { model: "exp", short: "exp", long: "exp", capitalised: "Exp", typeset: Typeset::PowerOfE },
    input: Input::Reserved { words: &["exp"], synonyms: &["Exp"] },
    derivative: Some(Call(Exp, &X)),
    double: f64::exp,
    enclosure: Enclosure::Increasing(Float::exp_round),
    domain: Domain::Implied,
    exact: Exact::Exponential,
    parity: Parity::Neither,
};

const LOG: Record = Record {
    names: Names { model: "log", short: "log", long: "ln", capitalised: "Log", typeset: Operator(r"\ln") },
    input: Input::Reserved { words: &["log", "ln"], synonyms: &["Log"] },
    derivative: Some(Reciprocal(&X)),
    double: f64::ln,
    enclosure: Enclosure::Increasing(Float::ln_round),
    domain: Domain::Implied,
    exact: Exact::Logarithm,
    parity: Parity::Neither,
};

const SIN: Record = Record {
    names: Names { model: "sin", short: "sin", long: "sin", capitalised: "Sin", typeset: Operator(r"\sin") },
    input: Input::Reserved { words: &["sin"], synonyms: &["Sin"] },
    derivative: Some(Call(Cos, &X)),
    double: f64::sin,
    enclosure: Enclosure::Periodic(Float::sin_round),
    domain: Domain::Implied,
    exact: Exact::Sine { quarter_turns: 0 },
    parity: Parity::Odd,
};

const COS: Record = Record {
    names: Names { model: "cos", short: "cos", long: "cos", capitalised: "Cos", typeset: Operator(r"\cos") },
    input: Input::Reserved { words: &["cos"], synonyms: &["Cos"] },
    derivative: Some(Negative(&Call(Sin, &X))),
    double: f64::cos,
    enclosure: Enclosure::Periodic(Float::cos_round),
    domain: Domain::Implied,
    exact: Exact::Sine { quarter_turns: 1 },
    parity: Parity::Even,
};

const TAN: Record = Record {
    names: Names { model: "tan", short: "tan", long: "tan", capitalised: "Tan", typeset: Operator(r"\tan") },
    input: Input::Reserved { words: &["tan"], synonyms: &["Tan"] },
    derivative: Some(Sum(&ONE, &Square(&Call(Tan, &X)))),
    double: f64::tan,
    enclosure: Enclosure::Identity(Product(&Call(Sin, &X), &Reciprocal(&Call(Cos, &X)))),
    domain: Domain::Implied,
    exact: Exact::Tangent,
    parity: Parity::Odd,
};

const SINH: Record = Record {
    names: Names { model: "sinh", short: "sinh", long: "sinh", capitalised: "Sinh", typeset: Operator(r"\sinh") },
    input: Input::Reserved { words: &["sinh"], synonyms: &["Sinh"] },
    derivative: Some(Call(Cosh, &X)),
    double: f64::sinh,
    enclosure: Enclosure::Increasing(Float::sinh_round),
    domain: Domain::Implied,
    exact: Exact::Values(&[]),
    parity: Parity::Odd,
};

const COSH: Record = Record {
    names: Names { model: "cosh", short: "cosh", long: "cosh", capitalised: "Cosh", typeset: Operator(r"\cosh") },
    input: Input::Reserved { words: &["cosh"], synonyms: &["Cosh"] },
    derivative: Some(Call(Sinh, &X)),
    double: f64::cosh,
    enclosure: Enclosure::Identity(Product(&Sum(&Call(Exp, &X), &Reciprocal(&Call(Exp, &X))), &HALF)),
    domain: Domain::Implied,
    exact: Exact::Values(&[(ZERO, ONE)]),
    parity: Parity::Even,
};

const TANH: Record = Record {
    names: Names { model: "tanh", short: "tanh", long: "tanh", capitalised: "Tanh", typeset: Operator(r"\tanh") },
    input: Input::Reserved { words: &["tanh"], synonyms: &["Tanh"] },
    derivative: Some(Sum(&ONE, &Negative(&Square(&Call(Tanh, &X))))),
    double: f64::tanh,
    enclosure: Enclosure::Increasing(Float::tanh_round),
    domain: Domain::Implied,
    exact: Exact::Values(&[]),
    parity: Parity::Odd,
};

const ATAN: Record = Record {
    names: Names { model: "atan", short: "atan", long: "arctan", capitalised: "ArcTan", typeset: Operator(r"\arctan") },
    input: Input::Reserved { words: &["atan", "arctan"], synonyms: &["ArcTan"] },
    derivative: Some(Reciprocal(&Sum(&ONE, &Square(&X)))),
    double: f64::atan,
    enclosure: Enclosure::Increasing(Float::atan_round),
    domain: Domain::Implied,
    exact: Exact::Values(&[(ONE, Product(&Ratio(1, 4), &Pi))]),
    parity: Parity::Odd,
};

const GAMMA: Record = Record {
    names: Names { model: "Gamma", short: "gamma", long: "GAMMA", capitalised: "Gamma", typeset: Operator(r"\Gamma") },
    input: Input::Reserved { words: &["Gamma"], synonyms: &["GAMMA"] },
    derivative: None,
    double: |x| Float::with_val(53, x).gamma().to_f64(),
    enclosure: Enclosure::Gamma,
    domain: Domain::Implied,
    exact: Exact::Gamma,
    parity: Parity::Neither,
};

const ASIN: Record = Record {
    names: Names { model: "asin", short: "asin", long: "arcsin", capitalised: "ArcSin", typeset: Operator(r"\arcsin") },
    input: Input::WhenCalled { words: &["asin", "arcsin", "ArcSin"], never_free: &["asin", "arcsin"] },
    derivative: Some(InverseRoot(&Sum(&ONE, &Negative(&Square(&X))))),
    double: f64::asin,
    enclosure: Enclosure::Increasing(Float::asin_round),
    domain: Domain::Between(-1, 1),
    exact: Exact::Values(&[
        (HALF, Product(&Ratio(1, 6), &Pi)),
        (InverseRoot(&Ratio(2, 1)), Product(&Ratio(1, 4), &Pi)),
        (Product(&HALF, &Call(Sqrt, &Ratio(3, 1))), Product(&Ratio(1, 3), &Pi)),
        (ONE, Product(&Ratio(1, 2), &Pi)),
    ]),
    parity: Parity::Odd,
};

const ACOS: Record = Record {
    names: Names { model: "acos", short: "acos", long: "arccos", capitalised: "ArcCos", typeset: Operator(r"\arccos") },
    input: Input::WhenCalled { words: &["acos", "arccos", "ArcCos"], never_free: &["acos", "arccos"] },
    derivative: Some(Negative(&InverseRoot(&Sum(&ONE, &Negative(&Square(&X)))))),
    double: f64::acos,
    enclosure: Enclosure::Decreasing(Float::acos_round),
    domain: Domain::Between(-1, 1),
    exact: Exact::Values(&[
        (ZERO, Product(&Ratio(1, 2), &Pi)),
        (HALF, Product(&Ratio(1, 3), &Pi)),
        (InverseRoot(&Ratio(2, 1)), Product(&Ratio(1, 4), &Pi)),
        (Product(&HALF, &Call(Sqrt, &Ratio(3, 1))), Product(&Ratio(1, 6), &Pi)),
        (ONE, ZERO),
    ]),
    parity: Parity::Complement(Pi),
};

const ASINH: Record = Record {
    names: Names {
        model: "asinh",
        short: "asinh",
        long: "arcsinh",
        capitalised: "ArcSinh",
        typeset: Operator(r"\mathrm{arcsinh}"),
    },
    input: Input::WhenCalled { words: &["asinh", "arcsinh", "arsinh", "ArcSinh"], never_free: &[] },
    derivative: Some(InverseRoot(&Sum(&ONE, &Square(&X)))),
    double: f64::asinh,
    enclosure: Enclosure::Increasing(Float::asinh_round),
    domain: Domain::Implied,
    exact: Exact::Values(&[]),
    parity: Parity::Odd,
};

const ERF: Record = Record {
    names: Names { model: "erf", short: "erf", long: "erf", capitalised: "Erf", typeset: Operator(r"\mathrm{erf}") },
    input: Input::WhenCalled { words: &["erf", "Erf"], never_free: &["erf"] },
    derivative: Some(Product(&Product(&Ratio(2, 1), &InverseRoot(&Pi)), &Call(Exp, &Negative(&Square(&X))))),
    double: |x| Float::with_val(53, x).erf().to_f64(),
    enclosure: Enclosure::Increasing(Float::erf_round),
    domain: Domain::Implied,
    exact: Exact::Values(&[]),
    parity: Parity::Odd,
};
