//! The numeric kernel: terms compiled to one expression graph, which runs in any [`Arithmetic`].
//!
//! A [`Builder`] makes a [`Graph`]. A [`Program`] binds it to an arithmetic and to the values of its parameters, and
//! gives values and gradients. A [`Jet`] runs a program on Taylor series. An [`Expression`] is all this for one term.

mod arithmetic;
mod builder;
mod expression;
mod floating;
mod graph;
mod jet;
mod majorant;
mod program;
mod transform;

pub use arithmetic::{Arithmetic, Checked};
pub use builder::{Builder, Leaves};
pub use expression::Expression;
pub use floating::{Doubles, Floats, exact, float, unit};
pub use graph::{Graph, Node, NodeId};
pub use jet::Jet;
pub use majorant::Majorants;
pub use program::{Gradient, Program};
