//! Model text to statements and expression trees with spans, and the diagnostics that point into them.

mod build;
mod decode;
mod diagnostic;
mod explain;
mod names;
mod print;
mod source;
mod tree;

pub use build::{parse_expression, parse_model};
pub use decode::decode;
pub use diagnostic::{Diagnostic, Result, closest};
pub use names::Spellings;
pub use source::{Source, Span};
pub use tree::{Expr, ExprKind, Name, Operator, Role, Setting, Statement};

/// Brackets and powers may nest this deep, unless a source has another limit.
pub const DEFAULT_NESTING: usize = 100;
