//! What can be written but not solved, refused by its name.

use homotopia_syntax::{Diagnostic, Expr, ExprKind, Result, Span};

/// The error for a call of `name`, if that is a function of a kind that is not supported.
pub(crate) fn function(name: &str, span: &Span) -> Option<Diagnostic> {
    let (kind, help) = homotopia_notation::elementary::unsupported(name)?;
    Some(Diagnostic::unsupported(format!("`{name}` is {kind}, which is not supported")).at(span).help(help))
}

/// The error for a call with several arguments, of what is no function of that many.
pub(crate) fn several_arguments(head: &Expr, span: &Span) -> Diagnostic {
    let name = head.span.excerpt();
    function(&name, &head.span).unwrap_or_else(|| {
        Diagnostic::unsupported(format!("`{name}` is no function of several arguments"))
            .at(span)
            .help(format!("define it, as in `{name}(a, b) = a*b`. A decimal has a point"))
    })
}

/// The `w` of `w_x` or `w_xxt`, which may be a partial derivative of w.
pub(crate) fn subscripted<'a>(name: &'a str, variable: &str) -> Option<&'a str> {
    let (stem, subscript) = name.rsplit_once('_')?;
    let rest = subscript.replace(variable, "");
    (!subscript.is_empty() && rest.chars().all(|c| "txyz".contains(c))).then_some(stem)
}

/// Refuses a call with several arguments, unless `is_function`.
pub(crate) fn check_calls(expr: &Expr, is_function: &impl Fn(&str) -> bool) -> Result<()> {
    expr.children().into_iter().try_for_each(|child| check_calls(child, is_function))?;
    match &expr.kind {
        ExprKind::Apply(head, arguments) if arguments.len() > 1 && !head.as_name().is_some_and(is_function) => {
            Err(several_arguments(head, &expr.span))
        }
        _ => Ok(()),
    }
}
