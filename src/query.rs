//! The options of a question, the results that read each, and the rule for one that does not apply.

use homotopia_syntax::{Choice, Message, message};
use serde::{Deserialize, Serialize};

use crate::{Error, Note, Plot, Result};

/// Makes a field, a setter, a key in JSON and a flag of each line
/// `name: Type, [settings of the flag], |parameters of the setter| new value of the field;`.
macro_rules! options {
    ($(
        $(#[$doc:meta])+
        $name:ident: $kind:ident $(<$item:tt>)?, [$($flag:tt)+], |$($given:ident: $as:ty),+| $value:expr;
    )+) => {
        /// Points, orders and other options. Each is also a flag of the command, a keyword in Python and a key in JSON.
        ///
        /// Numbers are text in the model language, so `0.1`, `1/3` and `pi/2` are exact.
        ///
        /// Each method says which options it reads, and refuses any other: "`range` does not apply to this result".
        /// Where an earlier release passed over the option, the result still comes, with those words as a note. That is
        /// so for the methods of [`Model`](crate::Model) that give a table, a figure, pieces or a report of a series.
        #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Query {
            $(#[serde(skip_serializing_if = "is_default")] pub(crate) $name: $kind $(<$item>)?,)+
        }

        impl Query {
            $(
                $(#[$doc])+
                #[must_use]
                pub fn $name(mut self, $($given: $as),+) -> Self {
                    #[allow(unused_variables, reason = "only a list that grows needs its earlier value")]
                    let $name = std::mem::take(&mut self.$name);
                    Self { $name: $value, ..self }
                }
            )+

            /// The options that are not at their default.
            fn given(&self) -> impl Iterator<Item = Choice> {
                [$((!is_default(&self.$name)).then_some(choices::$name)),+].into_iter().flatten()
            }

            /// The query with the options in `read`, and every other at its default.
            fn filtered(self, read: &[Choice]) -> Self {
                Self { $($name: if read.contains(&choices::$name) { self.$name } else { Default::default() },)+ }
            }
        }

        /// The name of each option.
        #[allow(non_upper_case_globals)]
        pub(crate) mod choices {
            $(pub const $name: super::Choice = super::Choice(stringify!($name));)+
        }

        /// A query as flags. It is a type of its own, to keep clap out of the public interface.
        #[cfg(feature = "cli")]
        #[derive(clap::Args)]
        pub(crate) struct Flags {
            $($(#[$doc])+ #[arg($($flag)+)] $name: $kind $(<$item>)?,)+
        }

        #[cfg(feature = "cli")]
        impl Flags {
            pub fn query(self) -> Query {
                Query { $($name: self.$name,)+ }
            }
        }
    };
}

/// A name with its values.
type Sweep = (String, String);

/// Splits the value of a flag at its `=`.
#[cfg(feature = "cli")]
pub(crate) fn assignment(text: &str) -> std::result::Result<Sweep, &'static str> {
    text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned())).ok_or("write it as NAME=VALUE")
}

options! {
    /// Sum u_0 to u_M. The default is 6.
    order: Option<usize>, [long, value_name = "M"], |count: usize| Some(count);
    /// Several orders side by side, as in 4,8,12.
    orders: Vec<usize>, [long, value_name = "LIST", value_delimiter = ',', conflicts_with_all = ["order", "terms"]],
        |list: &[usize]| list.to_vec();
    /// The count of significant digits. A table has 10 by default.
    digits: Option<usize>, [long, value_name = "N"], |count: usize| Some(count);
    /// Points, as a list 0.1,pi/2 or a range START:END:STEP.
    at: Option<String>, [long, value_name = "POINTS"], |points: &str| Some(points.to_owned());
    /// An interval, such as 0:1 or 0:inf. The default is that of a boundary-value problem.
    over: Option<String>, [long, value_name = "A:B"], |interval: &str| Some(interval.to_owned());
    /// Let a space variable of a PDE run through values, as in x=-5:5:1. Give it once for each variable.
    space: Vec<Sweep>, [long, value_name = "NAME=VALUES", value_parser = assignment],
        |name: &str, values: &str| [space, vec![(name.to_owned(), values.to_owned())]].concat();
    /// Take this rather than the unknowns, such as "f''", "S + I" or "S(1)". Give it again for more.
    of: Vec<String>, [long, value_name = "EXPR"], |expression: &str| [of, vec![expression.to_owned()]].concat();
    /// Draw against this rather than the variable, which makes a phase portrait.
    against: Option<String>, [long, value_name = "EXPR"], |expression: &str| Some(expression.to_owned());
    /// Repeat for each value of a parameter, as in M=0,1,2 or mu=0.5:1:0.25.
    vary: Option<Sweep>, [long, visible_alias = "sweep", value_name = "NAME=VALUES", value_parser = assignment],
        |name: &str, values: &str| Some((name.to_owned(), values.to_owned()));
    /// Take the homotopy-Padé approximant of degrees N and N, from order 2N, in place of the sum.
    pade: Option<usize>, [long, value_name = "N", conflicts_with = "multistage"], |degree: usize| Some(degree);
    /// Restart the series in steps that meet the tolerance.
    multistage: bool, [long], |on: bool| on;
    /// The relative error of the stages, by default 10^-(digits + 2), and of a comparison, by default 1e-6.
    tolerance: Option<String>, [long], |error: &str| Some(error.to_owned());
    /// The values of hbar to look at, such as -2:0.
    range: Option<String>, [long, value_name = "A:B"], |hbars: &str| Some(hbars.to_owned());
    /// The count of values of hbar. The default is 41, from -2 to 0.
    points: Option<usize>, [long, value_name = "N"], |count: usize| Some(count);
    /// Take the residual of this unknown's equation alone, rather than the sum.
    equation: Option<String>, [long, value_name = "U"], |unknown: &str| Some(unknown.to_owned());
    /// Look for the other solutions of a boundary-value problem too.
    branches: bool, [long], |on: bool| on;
    /// Give only digits of a solution that an enclosure proves.
    prove: bool, [long], |on: bool| on;
    /// Write a series as one flat sum of monomials, as the papers do.
    expand: bool, [long], |on: bool| on;
    /// Draw the common factors out of each coefficient, as an author would.
    factor: bool, [long], |on: bool| on;
    /// Write each u_m rather than the sum.
    each: bool, [long], |on: bool| on;
    /// Define each coefficient from earlier ones, which stays small with symbols at a high order.
    compact: bool, [long], |on: bool| on;
    /// Give the formula rather than values, as any format for code does.
    formula: bool, [long], |on: bool| on;
    /// What a figure of the series shows.
    show: Option<Plot>, [skip], |plot: Plot| Some(plot);
    /// The first iterate of a root. Without one, the result is the iteration formula.
    start: Option<String>, [long, value_name = "X"], |iterate: &str| Some(iterate.to_owned());
    /// Give up on a root after N iterations. The default is 200.
    iterations: Option<usize>, [long, value_name = "N"], |count: usize| Some(count);
    /// Improve hbar by a Newton step at each iteration.
    update_hbar: bool, [long], |on: bool| on;
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The options that each result reads.
pub(crate) mod reads {
    use super::Choice;
    use super::choices::*;

    pub const ORDER: &[Choice] = &[order];
    pub const SERIES: &[Choice] = &[order, digits, expand, factor, each];
    pub const COMPACT: &[Choice] = &[compact, order];
    pub const PIECES: &[Choice] = &[over, order, digits, tolerance];
    pub const VALUES: &[Choice] = &[space, at, of, order, digits, pade, multistage, tolerance];
    pub const RESIDUALS_AT: &[Choice] = &[space, at, order, digits, pade, multistage, tolerance];
    pub const SQUARED_RESIDUALS: &[Choice] = &[space, over, order, orders, digits];
    pub const COMPARISON: &[Choice] = &[space, at, over, of, order, digits, pade, multistage, tolerance];
    pub const HBAR_CURVES: &[Choice] = &[space, over, of, order, orders, digits, tolerance, range, points];
    pub const MINIMA: &[Choice] = &[space, over, order, digits, range, equation];
    pub const PLOT: &[Choice] = &[over, of, against, order, orders, digits, pade, multistage, tolerance];
    pub const FIELD_PLOT: &[Choice] = &[space, at, over, of, order, orders, digits, pade];
    pub const SOLVE: &[Choice] = &[at, over, of, digits, vary, branches, prove];
    pub const SOLVED: &[Choice] = &[at, over, of, digits, prove];
    pub const SOLUTION_FORMULAS: &[Choice] = &[formula, over, digits, branches];
    pub const SOLUTION_PLOT: &[Choice] = &[over, of, against, vary, branches];
    pub const REPORT: &[Choice] = HBAR_CURVES;
    pub const ROOT: &[Choice] = &[start, order, digits, iterations, update_hbar];
    pub const ROOT_FORMULA: &[Choice] = &[formula, order];

    // The options that a release has passed over in silence. A new option never joins them.
    pub const PASSED_OVER_BY_MODEL: &[Choice] =
        &[at, over, of, against, orders, pade, multistage, tolerance, vary, range, points, equation, branches];
    pub const PASSED_OVER_BY_ROOT: &[Choice] = &[start, digits, iterations, update_hbar];
}

fn does_not_apply(choice: Choice) -> Message {
    message![choice, " does not apply to this result"]
}

impl Query {
    /// A query with every option at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// The highest order that is named.
    pub(crate) fn given_order(&self) -> Option<usize> {
        self.orders.iter().copied().max().or(self.order)
    }

    /// The order that a Padé approximant needs, or 0.
    pub(crate) fn pade_order(&self) -> usize {
        self.pade.unwrap_or(0).saturating_mul(2)
    }

    /// What the residual reads: it is taken at points if there are any, and else squared and integrated.
    pub(crate) fn residual_reads(&self) -> &'static [Choice] {
        if self.at.is_some() { reads::RESIDUALS_AT } else { reads::SQUARED_RESIDUALS }
    }

    /// The query as a result sees it that has the options in `read`.
    pub(crate) fn only(&self, read: &[Choice]) -> Self {
        // Where several orders cannot be shown, the highest stands for them. Stages choose their own.
        let order = if read.contains(&choices::orders) || self.multistage { self.order } else { self.given_order() };
        Self { order, ..self.clone() }.filtered(read)
    }

    /// The options that are given and are not in `read`.
    fn unread(&self, read: &[Choice]) -> impl Iterator<Item = Choice> {
        self.given().filter(|choice| !read.contains(choice))
    }

    /// Refuses an option that is not in `read`.
    pub(crate) fn refuse_all_but(&self, read: &[Choice]) -> Result<()> {
        self.unread(read).next().map_or(Ok(()), |choice| Err(Error::new(does_not_apply(choice), "leave it out")))
    }

    /// The same, but an option that a release has `passed_over` gets a note in place of the refusal.
    pub(crate) fn admit(&self, read: &[Choice], passed_over: &[Choice]) -> Result<Vec<Note>> {
        self.refuse_all_but(&[read, passed_over].concat())?;
        let notes: Vec<_> = self.unread(read).map(does_not_apply).map(homotopia_syntax::Note::info).collect();
        Ok(Note::list(&notes))
    }
}
