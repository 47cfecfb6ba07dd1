//! The front end: text → tree → [`System`]. It knows nothing of homotopy but the names of its settings.
//!
//! A [`Model`] is the parsed text. `outline` sorts its statements by their role, `lower` turns expressions into
//! [`Term`]s, and `system` reads the relations into equations and conditions. A [`Reader`] reads later texts.

mod functions;
mod limits;
mod lower;
mod mixed;
mod model;
mod notes;
mod outline;
mod reader;
mod system;
mod term;
mod unknowns;
mod unsupported;

pub use functions::is_function_name;
pub use limits::Limits;
pub use model::Model;
pub use notes::Notes;
pub use reader::Reader;
pub use system::{Condition, Domain, Settings, Space, System, period};
pub use term::{
    Constant, Integration, Kernel, Operand, Order, Point, Spatial, Term, TermKind, describe, negated, power_formula,
};
pub use unknowns::{ConstantKind, Unknown, UnknownConstant, Unknowns};
