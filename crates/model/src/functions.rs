//! The names of functions.

use homotopia_notation::elementary::{Elementary, is_never_free, quotient};

/// Arithmetic that some system writes as a call.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Sum,
    Product,
    Quotient,
    Power,
    /// To this base, or else to that of the second argument.
    Logarithm(Option<i32>),
    /// A change of form, which leaves the value as it is.
    Same,
}

/// What a call of `name` with this many `arguments` does.
pub(crate) fn operation(name: &str, arguments: usize) -> Option<Operation> {
    Some(match (name, arguments) {
        ("Plus" | "Add" | "plus", 2..) => Operation::Sum,
        ("Times" | "Mul" | "times", 2..) => Operation::Product,
        ("Rational" | "Divide", 2) => Operation::Quotient,
        ("Power" | "Pow" | "power" | "pow", 2) => Operation::Power,
        ("log" | "ln", 2) => Operation::Logarithm(None),
        ("log10" | "Log10" | "log_10", 1) => Operation::Logarithm(Some(10)),
        ("log2" | "Log2" | "log_2", 1) => Operation::Logarithm(Some(2)),
        (
            "Evaluate" | "Simplify" | "Expand" | "simplify" | "expand" | "evalf" | "sym" | "vpa" | "Integer"
            | "Rational" | "Float",
            1,
        ) => Operation::Same,
        _ => return None,
    })
}

/// Whether `name` means a function, supported or not, even where it is not called.
pub fn is_function_name(name: &str) -> bool {
    // Sec and Cot are free to be parameters.
    let is_quotient = quotient(name).is_some() && name.starts_with(char::is_lowercase);
    name == "integral" || Elementary::reserves(name) || is_quotient || is_never_free(name)
}
