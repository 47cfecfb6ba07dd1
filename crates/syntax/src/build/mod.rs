//! From pest's parse to the tree. This file has the model language, and its neighbours the dialects.

mod fractional;
mod latex;
mod partial;
mod print;
mod scripts;
mod statements;
mod worksheet;

use std::collections::HashMap;
use std::ops::Range;

use homotopia_grammar::{Grammar, Rule};
use homotopia_notation::Elementary;
use pest::Parser;
use pest::iterators::Pair;

use crate::code::Code;
use crate::detect::is_mathematica_head;
use crate::remarks::Remarks;
use crate::tokens::Token;
use crate::{
    Bounds, DerivativeKind, Diagnostic, Dialect, Expr, ExprKind, Name, Notation, Note, Operator, Result, Span,
    Spellings, Statement, explain,
};

type Node<'a> = Pair<'a, Rule>;

/// The children of a node whose rule has exactly `N`.
fn parts<const N: usize>(node: Node<'_>) -> [Node<'_>; N] {
    node.into_inner().collect::<Vec<_>>().try_into().expect("the grammar fixes the number of children")
}

/// Where the grammar starts in one notation.
struct EntryRules {
    model: Rule,
    expression: Rule,
}

fn entry_rules(notation: Notation) -> EntryRules {
    let (of_model, of_expression) = match notation {
        Notation::Plain => (Rule::plain_model, Rule::plain_expression),
        Notation::Latex => (Rule::latex_model, Rule::latex_expression),
        Notation::Maple => (Rule::maple_model, Rule::maple_expression),
        Notation::Mathematica => (Rule::mathematica_model, Rule::mathematica_expression),
        Notation::Matlab => (Rule::matlab_model, Rule::matlab_expression),
        Notation::Sympy => (Rule::sympy_model, Rule::sympy_expression),
    };
    EntryRules { model: of_model, expression: of_expression }
}

pub(crate) struct Builder<'a> {
    pub code: &'a Code,
    pub dialect: &'a Dialect,
    pub spellings: &'a mut Spellings,
    pub remarks: &'a mut Remarks,
    /// How each name was first written.
    first_written: HashMap<String, String>,
    depth: usize,
}

impl<'a> Builder<'a> {
    pub fn new(code: &'a Code, dialect: &'a Dialect, spellings: &'a mut Spellings, remarks: &'a mut Remarks) -> Self {
        Self { code, dialect, spellings, remarks, first_written: HashMap::new(), depth: 0 }
    }

    fn parse(&self, rule: Rule, range: Range<usize>) -> Result<Vec<Node<'a>>> {
        let code = self.code;
        let nodes =
            Grammar::parse(rule, &code.text[range.clone()]).map_err(|error| explain::failure(code, range, &error))?;
        Ok(nodes.filter(|node| node.as_rule() != Rule::EOI).collect())
    }

    /// Whether these bytes of the code are statements of the model language.
    pub fn parses(&self, range: Range<usize>) -> bool {
        Grammar::parse(entry_rules(self.dialect.notation).model, &self.code.text[range]).is_ok()
    }

    /// The statements in these bytes of the code.
    pub fn statements_in(&mut self, range: Range<usize>) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for node in self.parse(entry_rules(self.dialect.notation).model, range)? {
            self.statement(node, &mut statements)?;
        }
        Ok(statements)
    }

    /// The expression in these bytes of the code.
    pub fn expression(&mut self, range: Range<usize>) -> Result<Expr> {
        self.expression_as(self.dialect.notation, range)
    }

    fn expression_as(&mut self, notation: Notation, range: Range<usize>) -> Result<Expr> {
        let mut nodes = self.parse(entry_rules(notation).expression, range)?;
        self.expr(nodes.remove(0))
    }

    /// The name that a word is.
    pub fn word(&mut self, word: &Token<'_>) -> Result<Name> {
        self.plain_name(word.text, self.code.span(word.range()))
    }

    /// A rule that ends in a repetition takes in the blanks after it, so its last child ends the span.
    fn span(&self, node: &Node<'_>) -> Span {
        use Rule::*;
        let mut last = node.clone();
        while matches!(
            last.as_rule(),
            sum | right_side | signed | product | factor | power | postfix | caputo | print_leibniz | matlab_exponent
        ) && let Some(child) = last.clone().into_inner().next_back()
        {
            last = child;
        }
        let start = self.code.range_of(node.as_str()).start;
        let end = self.code.range_of(last.as_str()).end;
        self.code.span(start..start + self.code.text[start..end].trim_end().len())
    }

    /// Warns where two spellings become one name here, though the system that they come from keeps them apart.
    fn check_spelling(&mut self, name: &str, written: &str) {
        let first = self.first_written.entry(name.to_owned()).or_insert_with(|| written.to_owned());
        let is_script = |text: &str| text.starts_with("\\mathcal");
        let differs = match self.dialect.notation.is_program() {
            true => first.trim_end_matches('_') != written.trim_end_matches('_'),
            false => is_script(first) != is_script(written),
        };
        if differs && name != "inf" && name != "pi" && Elementary::named(name).is_none() {
            self.remarks.add(Note::warning(format!(
                "`{first}` and `{written}` are read as one name; if they are two, rename one"
            )));
        }
    }

    /// `written` in ASCII, and the count of dots over it.
    fn transliterated(&mut self, written: &str, span: &Span) -> Result<(String, u32)> {
        self.spellings.transliterate(written, self.dialect).map_err(|c| {
            Diagnostic::syntax(format!("`{c}` cannot be part of a name"))
                .at(span)
                .help("use Latin or Greek letters without accents, digits and `_`")
        })
    }

    /// A name, or the derivative that dots over it make.
    fn dotted_name(&mut self, written: &str, span: &Span) -> Result<Expr> {
        let (plain, dots) = self.transliterated(written, span)?;
        let name = self.spellings.resolve(&plain);
        if dots == 0 {
            self.check_spelling(&name, written);
        }
        Ok(derivative(Expr::name(name, span), dots, None, span))
    }

    fn name(&mut self, node: &Node<'_>) -> Result<Name> {
        self.plain_name(node.as_str(), self.span(node))
    }

    fn plain_name(&mut self, written: &str, span: Span) -> Result<Name> {
        match self.dotted_name(written, &span)?.kind {
            ExprKind::Name(text) => Ok(Name { text, span }),
            _ => Err(Diagnostic::syntax("a plain name must stand here").at(&span).help("remove the dot")),
        }
    }

    fn expr(&mut self, node: Node<'_>) -> Result<Expr> {
        // Each level of brackets passes through seven rules.
        if self.depth > 8 * self.code.source.nesting + 16 {
            return Err(explain::too_deep(&self.span(&node)));
        }
        self.depth += 1;
        let expr = self.build(node);
        self.depth -= 1;
        expr
    }

    fn build(&mut self, node: Node<'_>) -> Result<Expr> {
        use Rule::*;
        let (rule, text, span) = (node.as_rule(), node.as_str(), self.span(&node));
        let mut children: Vec<Node<'_>> = node.into_inner().collect();
        let kind = match rule {
            number | print_digit | print_point | print_base | worksheet_count => {
                explain::check_power_of_ten(&span)?;
                if self.dialect.notation == Notation::Mathematica && text.contains(['e', 'E']) {
                    self.remarks.add(Note::warning(format!(
                        "`{text}` is read as one number, which Mathematica writes with `*^`"
                    )));
                }
                ExprKind::Number(text.replace("*^", "e").replace(|c: char| !c.is_ascii(), "-"))
            }
            name | latex_letter | latex_order | latex_index_variable | print_order | print_d_variable => {
                return self.dotted_name(text, &span);
            }
            gap => ExprKind::Gap,
            group => {
                let content = self.expr(children.remove(0))?;
                match children.pop() {
                    Some(below) if below.as_rule() == sum => quotient(content, self.expr(below)?, &span).kind,
                    Some(replacement) => return self.taken_at(content, replacement, span),
                    None => content.kind,
                }
            }
            print_primed | print_scripts => return self.scripts(children, span),
            print_exponent | print_factorial | print_fraction | print_logarithm | print_base_below | latex_lg => {
                return self.printed(rule, text, children, span);
            }
            print_leibniz | latex_leibniz | latex_over_leibniz | print_d_by | latex_dv => {
                return self.leibniz(children, span);
            }
            print_function => return self.function(children, span),
            latex_fraction | latex_root | latex_dot | latex_integral => return self.latex(rule, children, span),
            print_laplacian => return Ok(Expr::call(crate::LAPLACIAN, self.expr(children.remove(0))?, &span)),
            maple_d_anywhere if !self.is_maple_derivative(&children) => {
                return self.expression_as(Notation::Plain, self.code.range_of(text));
            }
            mathematica_laplacian => return self.laplacian(children, span),
            maple_d | maple_d_anywhere | mathematica_derivative => return self.by_slot(rule, children, span),
            mathematica_subscript => return self.subscript(&children, span),
            worksheet_diff => return self.expr(children.remove(0)).and_then(|of| self.diff(of, children, &span)),
            worksheet_subs => return self.substitution(children, span),
            worksheet_caputo | worksheet_integral => return self.fracdiff_or_int(children, span),
            _ if children.len() == 1 => return self.expr(children.remove(0)),
            sum | right_side => ExprKind::Sum(children.into_iter().map(|term| self.expr(term)).collect::<Result<_>>()?),
            signed | factor | matlab_exponent | worksheet_limit => {
                let negative = children.iter().filter(|child| child.as_rule() == minus).count() % 2 == 1;
                let value = self.expr(children.remove(children.len() - 1))?;
                if !negative {
                    return Ok(value);
                }
                ExprKind::Negate(Box::new(value))
            }
            product => return self.product(children, span),
            power => return self.tower(children, span),
            caputo => return self.fractional(children, span),
            _ => {
                let head = self.expr(children.remove(0))?;
                return self.with_suffixes(head, children);
            }
        };
        Ok(Expr { kind, span })
    }

    fn boxed(&mut self, node: Node<'_>) -> Result<Box<Expr>> {
        self.expr(node).map(Box::new)
    }

    /// A base with its exponent. Only MATLAB's grammar gives several, which apply from the left.
    fn tower(&mut self, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let base = self.expr(children.remove(0))?;
        if children[..children.len() - 1].iter().any(|exponent| exponent.as_str().starts_with(['+', '-'])) {
            return Err(Diagnostic::syntax("ambiguous: which of these powers is taken first?")
                .at(&span)
                .help("put the exponents in brackets"));
        }
        children.into_iter().try_fold(base, |base, exponent| Ok(Expr::power(base, self.expr(exponent)?, &span)))
    }

    fn product(&mut self, children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let mut factors: Vec<(Operator, Expr)> = Vec::new();
        let mut pending = None;
        for child in children {
            match child.as_rule() {
                Rule::times => pending = Some(Operator::Times),
                Rule::over => pending = Some(Operator::Over),
                _ => {
                    let factor = self.expr(child)?;
                    match (pending.take(), factors.last_mut()) {
                        (None, Some(_)) if self.is_equation_number(&factor.span) => {}
                        // S^2(t) is S(t)^2 if S is an unknown, which only the next stage knows.
                        (None, Some((_, last))) if print::is_argument(last, &factor) => {
                            let span = last.span.to(&factor.span);
                            *last = Expr::applied(last.clone(), factor, span);
                        }
                        (None, Some((Operator::Times, last))) if self.takes_as_mark(last, &factor)? => *last = factor,
                        (None, Some((operator, last))) => {
                            explain::check_juxtaposition(self.dialect.notation, *operator, last, &factor)?;
                            factors.push((Operator::Times, factor));
                        }
                        (operator, _) => factors.push((operator.unwrap_or(Operator::Times), factor)),
                    }
                }
            }
        }
        Ok(Expr::product(factors, &span))
    }

    fn with_suffixes(&mut self, mut value: Expr, suffixes: Vec<Node<'_>>) -> Result<Expr> {
        if suffixes.len() > self.code.source.nesting {
            return Err(explain::too_deep(&value.span));
        }
        for suffix in suffixes {
            let of_suffix = self.span(&suffix);
            let span = value.span.to(&of_suffix);
            value = match (suffix.as_rule(), self.maple_index(&value, &suffix)) {
                (Rule::prime, _) => derivative(value, print::primes(suffix.as_str()), None, &span),
                (Rule::by_subscript, _) => self.by_subscript(value, &suffix, &span)?,
                (Rule::mathematica_slots, _) => {
                    partial::by_slots(value, partial::counted_slots(&Vec::from_iter(suffix.into_inner())), &span)
                }
                (Rule::sympy_diff, _) => self.diff(value, suffix.into_inner().collect(), &span)?,
                (Rule::place | Rule::print_evaluation | Rule::sympy_subs, _) => self.taken_at(value, suffix, span)?,
                (_, Some(name)) => Expr::name(name, &span),
                _ if self.is_equation_number(&of_suffix) => value,
                _ if self.dialect.notation == Notation::Maple
                    && suffix.as_str().starts_with('[')
                    && value.span.range.end == of_suffix.range.start
                    && !value.as_name().is_some_and(|_| is_mathematica_head(value.span.text())) =>
                {
                    return Err(Diagnostic::unsupported("an index that must be computed is not supported")
                        .at(&span)
                        .help("an index is a name or a whole number. For a product, write `*(...)`"));
                }
                _ => {
                    let arguments = self.arguments(suffix)?;
                    partial::check_slots(&value, arguments.len())?;
                    apply(value, arguments, span)
                }
            };
        }
        Ok(value)
    }

    /// `of` at the `place`, which holds a point, after its variable if it names one.
    fn taken_at(&mut self, of: Expr, mut place: Node<'_>, span: Span) -> Result<Expr> {
        let is_wrapper = |inner: &Node<'_>| matches!(inner.as_rule(), Rule::worksheet_rule | Rule::worksheet_pair);
        while let Some(inner) = place.clone().into_inner().find(is_wrapper) {
            place = inner;
        }
        let mut parts: Vec<Node<'_>> = place.into_inner().collect();
        let point = self.boxed(parts.remove(parts.len() - 1))?;
        let variable = parts.first().map(|name| self.name(name)).transpose()?.map(|name| name.text);
        Ok(Expr { kind: ExprKind::At { of: Box::new(of), variable, point }, span })
    }

    /// What a bracket after a name holds. The span of a sole argument takes in the bracket, as that of a group does.
    fn arguments(&mut self, bracket: Node<'_>) -> Result<Vec<Expr>> {
        let span = self.span(&bracket);
        let written = bracket.into_inner().filter(|part| part.as_rule() == Rule::sum);
        let mut arguments = written.map(|argument| self.expr(argument)).collect::<Result<Vec<_>>>()?;
        if let [sole] = arguments.as_mut_slice() {
            sole.span = span;
        }
        Ok(arguments)
    }
}

/// The ordinary derivative of `of`, merged with one that it already is.
fn derivative(of: Expr, order: u32, variable: Option<String>, span: &Span) -> Expr {
    use DerivativeKind::Ordinary;
    let kind = match of.kind {
        kind if order == 0 => kind,
        ExprKind::Derivative { of, variable: by, kind: Ordinary(inner) } if by == variable => {
            ExprKind::Derivative { of, variable, kind: Ordinary(inner.saturating_add(order)) }
        }
        kind => ExprKind::Derivative { of: Box::new(Expr { kind, span: of.span }), variable, kind: Ordinary(order) },
    };
    Expr { kind, span: span.clone() }
}

/// Caputo's derivative of `of`.
fn caputo_derivative(of: Expr, order: Expr, variable: Option<String>, span: Span) -> Expr {
    let kind = DerivativeKind::Caputo(Box::new(order));
    Expr { kind: ExprKind::Derivative { of: Box::new(of), variable, kind }, span }
}

/// `head(arguments)`, of which `integral(...)` is a node of its own.
fn apply(mut head: Expr, mut arguments: Vec<Expr>, span: Span) -> Expr {
    // Before several arguments, Maple's D[1] is by the first of them.
    let is_by_first_slot = arguments.len() > 1 && head.span.text().trim_start_matches('(').starts_with("D[");
    if let (true, ExprKind::Derivative { variable: slot @ None, .. }) = (is_by_first_slot, &mut head.kind) {
        *slot = Some("1".to_owned());
    }
    // Mathematica's Log[b, x] has the base first.
    if head.span.text() == "Log" {
        arguments.reverse();
    }
    let kind = match (head.as_name(), arguments.as_slice()) {
        (Some("integral"), [of]) => ExprKind::Integral { of: Box::new(of.clone()), bounds: None },
        (Some("integral"), [of, Expr { kind: ExprKind::Name(dummy), .. }, lower, upper]) => {
            return integral(
                of.clone(),
                Bounds { dummy: dummy.clone(), lower: lower.clone(), upper: upper.clone() },
                span,
            );
        }
        _ => ExprKind::Apply(Box::new(head), arguments),
    };
    Expr { kind, span }
}

fn quotient(above: Expr, below: Expr, span: &Span) -> Expr {
    Expr::product(vec![(Operator::Times, above), (Operator::Over, below)], span)
}

fn integral(of: Expr, bounds: Bounds, span: Span) -> Expr {
    Expr { kind: ExprKind::Integral { of: Box::new(of), bounds: Some(Box::new(bounds)) }, span }
}
