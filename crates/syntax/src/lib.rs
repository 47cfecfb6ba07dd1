//! Model text to statements and expression trees with spans, and the diagnostics that point into them.

mod build;
mod code;
mod decode;
mod detect;
mod diagnostic;
mod dialect;
mod document;
mod explain;
mod fractional;
mod names;
mod notation;
mod prepare;
mod remarks;
mod script;
mod tokens;
mod tree;

pub use decode::decode;
pub use diagnostic::{
    Choice, DEFAULT_NESTING, Diagnostic, ErrorKind, Message, Note, PLAIN_WORDING, Result, Source, Span, Wording,
    closest,
};
pub use dialect::Dialect;
pub use document::{Document, Told, parse_expression, parse_model};
pub use fractional::Fractional;
pub use names::{LAPLACIAN, Spellings, subscript_variables};
pub use notation::Notation;
pub use script::Declared;
pub use tree::{Bounds, DerivativeKind, Expr, ExprKind, Name, Operator, Role, Setting, Statement};
