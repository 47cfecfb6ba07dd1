//! Printing a tree and parsing it gives the same tree.

use std::fmt::{self, Display, Formatter};

use homotopia_syntax::{Bounds, DerivativeKind, Expr, ExprKind, Operator, Source, Spellings, parse_expression};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// An operand, in brackets unless it is a name or a number.
struct Inner<'a>(&'a Expr);

impl Display for Inner<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.kind {
            ExprKind::Name(name) if name != "D" => write!(f, "{name}"),
            ExprKind::Number(number) => write!(f, "{number}"),
            _ => write!(f, "({})", Printed(self.0)),
        }
    }
}

/// A tree in the model language.
struct Printed<'a>(&'a Expr);

impl Display for Printed<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.kind {
            ExprKind::Number(text) | ExprKind::Name(text) => f.write_str(text),
            ExprKind::Gap => f.write_str("..."),
            ExprKind::Negate(x) => write!(f, "-{}", Inner(x)),
            ExprKind::Sum(terms) => terms
                .iter()
                .enumerate()
                .try_for_each(|(k, x)| write!(f, "{}{}", if k > 0 { " + " } else { "" }, Inner(x))),
            ExprKind::Product(factors) => factors.iter().enumerate().try_for_each(|(k, (operator, x))| {
                let sign = if *operator == Operator::Over { "/" } else { "*" };
                write!(f, "{}{}", if k > 0 { sign } else { "" }, Inner(x))
            }),
            ExprKind::Power(base, exponent) => write!(f, "{}^{}", Inner(base), Inner(exponent)),
            ExprKind::Apply(head, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(|x| Printed(x).to_string()).collect();
                write!(f, "{}({})", Printed(head), arguments.join(", "))
            }
            ExprKind::Derivative { of, variable, kind } => match (kind, variable) {
                (DerivativeKind::Ordinary(order), Some(t)) => write!(f, "diff({}, {t}${order})", Printed(of)),
                (DerivativeKind::Ordinary(order), None) => write!(f, "{}{}", Inner(of), "'".repeat(*order as usize)),
                (DerivativeKind::Caputo(order), Some(t)) => {
                    write!(f, "fracdiff({}, {t}, {})", Printed(of), Printed(order))
                }
                (DerivativeKind::Caputo(order), None) => write!(f, "D^{} ({})", Inner(order), Printed(of)),
            },
            ExprKind::At { of, variable: Some(t), point } => {
                write!(f, "eval({}, {t} = {})", Printed(of), Printed(point))
            }
            ExprKind::At { of, variable: None, point } => write!(f, "({})|_({})", Printed(of), Printed(point)),
            ExprKind::Integral { of, bounds: None } => write!(f, "integral({})", Printed(of)),
            ExprKind::Integral { of, bounds: Some(bounds) } => {
                let Bounds { dummy, lower, upper } = &**bounds;
                write!(f, "int({}, {dummy} = {}..{})", Printed(of), Inner(lower), Printed(upper))
            }
        }
    }
}

fn parse(text: &str) -> Expr {
    parse_expression(&Source::new("tree", text), &mut Spellings::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn node(kind: ExprKind) -> Expr {
    Expr { kind, span: parse("0").span }
}

fn trees() -> impl Strategy<Value = Expr> {
    let name = || {
        select(&["y", "S", "D", "d", "e", "beta_h", "mu1", "t"][..])
            .prop_map(|name| node(ExprKind::Name(name.to_owned())))
    };
    let number = select(&["0", "12", "0.5", "2e-3"][..]).prop_map(|number| node(ExprKind::Number(number.to_owned())));
    prop_oneof![name(), number].prop_recursive(5, 40, 3, move |inner| {
        let arguments = proptest::collection::vec(inner.clone(), 1..4);
        let variable = || proptest::option::of(Just("t".to_owned()));
        let (boxed, several) =
            (inner.clone().prop_map(Box::new), proptest::collection::vec((any::<bool>(), inner), 2..4));
        let product = |factors: Vec<(bool, Expr)>| {
            let joined = factors
                .into_iter()
                .enumerate()
                .map(|(k, (over, x))| (if over && k > 0 { Operator::Over } else { Operator::Times }, x));
            ExprKind::Product(joined.collect())
        };
        // The parser merges a derivative of a derivative.
        let underived = boxed.clone().prop_filter("merged", |x| x.as_ordinary_derivative().is_none());
        prop_oneof![
            boxed.clone().prop_map(ExprKind::Negate),
            several.clone().prop_map(|terms| ExprKind::Sum(terms.into_iter().map(|(_, x)| x).collect())),
            several.prop_map(product),
            (boxed.clone(), boxed.clone()).prop_map(|(base, exponent)| ExprKind::Power(base, exponent)),
            (boxed.clone(), boxed.clone()).prop_map(|(of, point)| ExprKind::At {
                of,
                variable: Some("t".to_owned()),
                point
            }),
            (name(), arguments).prop_map(|(head, arguments)| ExprKind::Apply(Box::new(head), arguments)),
            (boxed.clone(), proptest::option::of(name())).prop_map(|(of, upper)| {
                let lower = node(ExprKind::Number("0".to_owned()));
                let bounds = upper.map(|upper| Box::new(Bounds { dummy: "s".to_owned(), lower, upper }));
                ExprKind::Integral { of, bounds }
            }),
            (boxed.clone(), variable(), boxed).prop_map(|(of, variable, order)| ExprKind::Derivative {
                of,
                variable,
                kind: DerivativeKind::Caputo(order)
            }),
            (underived, variable(), 1..4_u32).prop_map(|(of, variable, order)| ExprKind::Derivative {
                of,
                variable,
                kind: DerivativeKind::Ordinary(order)
            }),
        ]
        .prop_map(node)
    })
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(2021), failure_persistence: None, ..Config::default() })]

    #[test]
    fn printing_then_parsing_gives_the_same_tree(tree in trees()) {
        let parsed = parse(&Printed(&tree).to_string());
        prop_assert!(parsed == tree, "{} came back as {}", Printed(&tree), Printed(&parsed));
    }
}
