//! Terms as a list of steps in numbers. Running it is order 0 of the deformation equations, and its slopes are order 1.

use std::f64::consts::PI;

use homotopia_algebra::{Elementary, Scalar};
use homotopia_model::{Order, Point};
use homotopia_notation::elementary::Rule;

use crate::real::{Real, Twofold};

/// What a program reads of the unknowns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Input {
    Derivative(Derivative),
    Constant(usize),
    /// One of the transforms of the formulation, by its place.
    Transform(usize),
    /// In a kernel, the variable outside its integral.
    OuterVariable,
}

/// A derivative of an unknown function, at `ratio` times the variable or a fixed point, or a `lag` earlier.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Derivative {
    pub function: usize,
    pub order: Order,
    pub ratio: Scalar,
    pub lag: Scalar,
    pub at: Option<Point>,
}

impl Derivative {
    /// The k-th derivative at the variable.
    pub fn whole(function: usize, k: u32) -> Self {
        Self { function, order: Order::whole(k), ratio: Scalar::one(), lag: Scalar::default(), at: None }
    }
}

/// One step. Its arguments are the places of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Step {
    Number(usize),
    Variable,
    Input(usize),
    Sum(usize, usize),
    Product(usize, usize),
    WholePower(usize, i32),
    /// The exponent is the step of a number.
    RealPower(usize, usize),
    Call(Elementary, usize),
}

/// Several expressions, with equal parts shared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub steps: Vec<Step>,
    pub numbers: Vec<Twofold>,
    pub inputs: Vec<Input>,
    /// The step of each expression.
    pub outputs: Vec<usize>,
}

/// A formula from the record of a function, at `x`.
fn rule_at(rule: &Rule, x: f64) -> f64 {
    let of = |part: &Rule| rule_at(part, x);
    match *rule {
        Rule::X => x,
        Rule::Ratio(above, below) => above as f64 / below as f64,
        Rule::Pi => PI,
        Rule::Negative(a) => -of(a),
        Rule::Sum(a, b) => of(a) + of(b),
        Rule::Product(a, b) => of(a) * of(b),
        Rule::Square(a) => of(a).powi(2),
        Rule::Reciprocal(a) => of(a).recip(),
        Rule::InverseRoot(a) => of(a).sqrt().recip(),
        Rule::Call(function, a) => of(a).call(function),
    }
}

impl Program {
    /// The value of every step.
    pub fn run<N: Real>(&self, t: &N, inputs: &[N]) -> Vec<N> {
        let mut values: Vec<N> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(match *step {
                Step::Number(k) => N::of(&self.numbers[k]).clone(),
                Step::Variable => t.clone(),
                Step::Input(k) => inputs[k].clone(),
                Step::Sum(a, b) => values[a].plus(&values[b]),
                Step::Product(a, b) => values[a].times(&values[b]),
                Step::WholePower(a, n) => values[a].whole_power(n),
                Step::RealPower(a, exponent) => values[a].odd_power(&values[exponent]),
                Step::Call(function, a) => values[a].call(function),
            });
        }
        values
    }

    /// The value of each expression.
    pub fn results<N: Real>(&self, t: &N, inputs: &[N]) -> Vec<N> {
        let values = self.run(t, inputs);
        self.outputs.iter().map(|&step| values[step].clone()).collect()
    }

    /// The slope of one expression in each input, by the chain rule from the last step back.
    pub fn slopes(&self, values: &[f64], output: usize) -> Vec<f64> {
        let last = self.outputs[output];
        let (mut slopes, mut in_step) = (vec![0.0; self.inputs.len()], vec![0.0; last + 1]);
        in_step[last] = 1.0;
        for place in (0..=last).rev() {
            let slope: f64 = in_step[place];
            // A factor that has vanished may stand beside one that has overflowed.
            if slope == 0.0 {
                continue;
            }
            match self.steps[place] {
                Step::Number(_) | Step::Variable => {}
                Step::Input(k) => slopes[k] += slope,
                Step::Sum(a, b) => {
                    in_step[a] += slope;
                    in_step[b] += slope;
                }
                Step::Product(a, b) => {
                    in_step[a] += slope * values[b];
                    in_step[b] += slope * values[a];
                }
                Step::WholePower(a, n) => in_step[a] += slope * f64::from(n) * values[a].powi(n - 1),
                Step::RealPower(a, exponent) => {
                    let (base, exponent) = (values[a].abs().max(1e-100), values[exponent]);
                    in_step[a] += slope * exponent * base.powf(exponent - 1.0);
                }
                Step::Call(function, a) => {
                    let derivative = function.record().derivative.as_ref();
                    in_step[a] += slope * derivative.map_or(f64::NAN, |rule| rule_at(rule, values[a]));
                }
            }
        }
        slopes
    }

    /// The steps that depend on a real power of a negative base, at these `values`.
    pub fn not_real(&self, values: &[f64]) -> Vec<usize> {
        let mut found = Vec::new();
        for (place, step) in self.steps.iter().enumerate() {
            let is_affected = match *step {
                Step::Number(_) | Step::Variable | Step::Input(_) => false,
                Step::Sum(a, b) | Step::Product(a, b) => found.contains(&a) || found.contains(&b),
                Step::WholePower(a, _) | Step::Call(_, a) => found.contains(&a),
                Step::RealPower(a, _) => found.contains(&a) || values[a] < 0.0,
            };
            found.extend(is_affected.then_some(place));
        }
        found
    }

    /// Whether no real power has a base below zero in these `samples` of the steps, but for noise.
    pub fn is_real(&self, samples: &[Vec<f64>]) -> bool {
        self.steps.iter().all(|step| {
            let Step::RealPower(base, _) = *step else { return true };
            let largest = samples.iter().map(|values| values[base].abs()).fold(0.0, f64::max);
            !samples.iter().any(|values| values[base] < -1e-5 * largest)
        })
    }
}
