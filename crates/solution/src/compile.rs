//! From the terms of a formulation to the kernel: which input or node each of their leaves is.

use std::collections::{BTreeMap, BTreeSet};

use homotopia_algebra::{Atom, Precision};
use homotopia_kernel::{Builder, Checked, Doubles, Floats, Node, NodeId, Program};
use homotopia_model::{Kernel, Operand, Order, Point, Term, TermKind, Unknown};
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::formulation::{Formulation, Realisation};
use crate::program::{Compiled, Derivative, Input};

/// The precision of the intervals that search for pulses.
const RANGE_BITS: u32 = 64;

/// Numbers the inputs as they first come.
struct Compiler<'a> {
    formulation: &'a Formulation,
    inputs: BTreeMap<Input, usize>,
}

fn needs_value(what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::request(format!("numbers are needed, but there is no value for {what}"))
        .help(message!["give it one in the model, or with ", Choice::Set])
}

impl Formulation {
    /// The program whose outputs are `terms`, with `bits` bits where it is precise.
    pub fn compile<'t>(&self, terms: impl IntoIterator<Item = &'t Term>, bits: u32) -> Result<Compiled> {
        self.compile_with([], terms, bits)
    }

    /// The same, with these as its `first` inputs.
    pub fn compile_with<'t>(
        &self,
        first: impl IntoIterator<Item = Input>,
        terms: impl IntoIterator<Item = &'t Term>,
        bits: u32,
    ) -> Result<Compiled> {
        let mut compiler = Compiler { formulation: self, inputs: BTreeMap::new() };
        let mut builder = Builder::default();
        for input in first {
            builder.add(compiler.input(input));
        }
        let mut outputs = Vec::new();
        for term in terms {
            compiler.define_symbols(&mut builder, term)?;
            outputs.push(compiler.term(&mut builder, term)?);
        }
        let graph = builder.finish(outputs);
        let parameters = Vec::from_iter(self.slot.iter().map(|slot| slot.value.clone()));
        let mut inputs = Vec::from_iter(compiler.inputs);
        inputs.sort_by_key(|(_, number)| *number);
        Ok(Compiled {
            inputs: inputs.into_iter().map(|(input, _)| input).collect(),
            rough: Program::new(&graph, Doubles, &parameters),
            precise: Program::new(&graph, Floats(bits), &parameters),
            ranges: Program::new(&graph, Checked::new(Precision(RANGE_BITS)), &parameters),
            parameters,
        })
    }
}

impl Compiler<'_> {
    fn input(&mut self, input: Input) -> Node {
        let next = self.inputs.len();
        Node::Input(*self.inputs.entry(input).or_insert(next))
    }

    /// A free symbol is the parameter in the slot, or else the one that is being continued as an unknown constant.
    fn define_symbols(&mut self, builder: &mut Builder, term: &Term) -> Result<()> {
        let mut symbols = BTreeSet::new();
        term.collect_symbols(&mut symbols);
        for name in symbols.iter().filter_map(Atom::name) {
            let node = match self.formulation.constants.iter().position(|constant| constant.name == name) {
                Some(k) => self.input(Input::Constant(k)),
                None if self.formulation.slot.as_ref().is_some_and(|slot| slot.name == name) => Node::Parameter(0),
                None => return Err(needs_value(name).at(&term.span)),
            };
            builder.define(name, node);
        }
        Ok(())
    }

    fn operand(&mut self, operand: &Operand, at: Option<&Point>) -> Result<Node> {
        let function = match operand.unknown {
            Unknown::Constant(k) => return Ok(self.input(Input::Constant(k))),
            Unknown::Function(function) => function,
        };
        let place = if let Some(Point::Finite(x)) = at { Some(x) } else { None };
        if let Some(free) =
            [&operand.order.value, &operand.ratio, &operand.lag].into_iter().chain(place).find(|x| !x.is_constant())
        {
            return Err(needs_value(free));
        }
        let Operand { order, ratio, lag, .. } = operand.clone();
        if !lag.is_zero() && self.formulation.functions[function].history.len() <= order.ceiling as usize {
            return Err(Diagnostic::request("this delay needs the values before the start")
                .help("give them in the model, as in `history[y] = 1`"));
        }
        let highest = &self.formulation.functions[function].order;
        if order.ceiling > highest.ceiling && (order.is_fractional() || highest.is_fractional()) {
            return Err(Diagnostic::unsupported("this derivative is too far above the one that its equation gives")
                .help(format!("ask for an order of at most {}", highest.ceiling)));
        }
        Ok(self.input(Input::Derivative(Derivative { function, order, ratio, lag, at: at.cloned() })))
    }

    fn integral(&mut self, builder: &mut Builder, term: &Term, kernel: &Kernel) -> Result<NodeId> {
        let not_solved = || Diagnostic::request("the solution was not solved for this integral");
        Ok(match self.formulation.realisation_of(term).ok_or_else(not_solved)? {
            Realisation::Known(closed_form) => self.term(builder, closed_form)?,
            Realisation::Antiderivative(function) => {
                builder.add(self.input(Input::Derivative(Derivative::whole(*function, 0))))
            }
            Realisation::Transform(place) => builder.add(self.input(Input::Transform(*place))),
            Realisation::Fractional(function) => {
                let order = kernel.integration.order();
                let gamma = builder.constant(order.gamma().ok_or_else(not_solved)?);
                let integral =
                    Derivative { order: Order { value: -&order, ceiling: 0 }, ..Derivative::whole(*function, 0) };
                let integral = builder.add(self.input(Input::Derivative(integral)));
                builder.product(gamma, integral)
            }
        })
    }

    fn term(&mut self, builder: &mut Builder, term: &Term) -> Result<NodeId> {
        builder.term(term, &mut |builder, part| {
            Ok(Some(match (part.kind(), &self.formulation.slot) {
                (TermKind::Operand(operand), _) => builder.add(self.operand(operand, None)?),
                (TermKind::Value(operand, point), _) => builder.add(self.operand(operand, Some(point))?),
                (TermKind::OuterVariable, _) => builder.add(self.input(Input::OuterVariable)),
                (TermKind::Integral(_, kernel), _) => self.integral(builder, part, kernel)?,
                // Whether an exponent is whole decides whether its base may be negative.
                (TermKind::Power(base, exponent), Some(slot)) if !exponent.value.is_constant() => {
                    let exponent = slot.put_into(&exponent.value).ok_or_else(|| needs_value(&exponent.value))?;
                    let base = self.term(builder, base)?;
                    builder.power(base, &exponent)
                }
                _ => return Ok(None),
            }))
        })
    }
}
