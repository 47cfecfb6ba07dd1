//! Sorts the statements by their shape: which names are unknowns, which have values, and which is the variable.

use std::collections::BTreeMap;

use homotopia_algebra::Elementary;
use homotopia_syntax::{Diagnostic, Expr, ExprKind, Name, Result, Role, Setting, Span, Statement};

use super::Model;

/// `left = right`, which is an equation or a condition.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub left: Expr,
    pub right: Expr,
}

impl Relation {
    pub fn span(&self) -> Span {
        self.left.span.to(&self.right.span)
    }
}

/// The statements of a model by their role.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub variable: String,
    pub unknowns: Vec<Name>,
    /// The unknown constant. As an operand it comes after the unknown functions.
    pub constant: Option<Name>,
    /// Whether that is the frequency of an oscillator.
    pub oscillates: bool,
    /// Values and abbreviations, after `--set` and `--free`.
    pub definitions: BTreeMap<String, Expr>,
    pub relations: Vec<Relation>,
    pub settings: BTreeMap<(Setting, String), Expr>,
    pub constants_none: bool,
}

fn is_derivative(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Derivative { .. } | ExprKind::Caputo { .. })
}

fn is_integral(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Apply(head, _) if head.as_name() == Some("integral"))
}

/// The `y` of `y`, `y'`, `D^mu y(t)` and the like.
fn subject(expr: &Expr) -> Option<Name> {
    match &expr.kind {
        ExprKind::Name(name) if Elementary::named(name).is_none() || name == "Gamma" => {
            Some(Name { text: name.clone(), span: expr.span.clone() })
        }
        ExprKind::Apply(of, _) | ExprKind::Derivative { of, .. } | ExprKind::Caputo { of, .. } => subject(of),
        _ => None,
    }
    .filter(|name| name.text != "integral")
}

fn differentiated(expr: &Expr) -> Vec<Name> {
    let mut names = Vec::new();
    expr.walk(&mut |part| names.extend(subject(part).filter(|_| is_derivative(part))));
    names
}

/// The variable that the derivatives name, or else the argument of an unknown in the relation of highest order.
fn infer_variable(relations: &[Relation]) -> Option<String> {
    let (mut named, mut best) = (None, (0, None));
    for Relation { left, right } in relations {
        let mut subjects: Vec<Name> = [left, right].into_iter().flat_map(differentiated).collect();
        subjects.extend(subject(left));
        let (mut rank, mut argument) = (0, None);
        let mut visit = |part: &Expr| match &part.kind {
            ExprKind::Derivative { order, variable, .. } => {
                rank = rank.max(*order);
                named = named.take().or(variable.clone());
            }
            ExprKind::Apply(head, x) if subject(head).is_some_and(|u| subjects.iter().any(|s| s.text == u.text)) => {
                argument = argument
                    .take()
                    .or(x.as_name().filter(|x| !subjects.iter().any(|s| s.text == *x)).map(str::to_owned));
            }
            _ if is_derivative(part) || is_integral(part) => rank = u32::MAX,
            _ => {}
        };
        left.walk(&mut visit);
        right.walk(&mut visit);
        if rank > best.0 || rank == best.0 && rank > 0 && best.1.is_none() && matches!(left.kind, ExprKind::Sum(_)) {
            best = (rank, argument);
        }
    }
    named.or(best.1.filter(|name| name != "inf"))
}

/// The `name` of `name = ...` or `name(variable) = ...`.
fn defined_name<'a>(left: &'a Expr, variable: &str) -> Option<&'a str> {
    match &left.kind {
        ExprKind::Apply(head, x) if x.as_name() == Some(variable) => subject(head).and(head.as_name()),
        _ => left.as_name(),
    }
}

fn find_unknowns(relations: &[Relation], variable: &str, configured: &[&Name]) -> Vec<Name> {
    let is_defined = |name: &str| relations.iter().any(|r| defined_name(&r.left, variable) == Some(name));
    let (mut sure, mut unless_defined) = (Vec::new(), Vec::new());
    for Relation { left, right } in relations {
        let derivatives: Vec<Name> = [left, right].into_iter().flat_map(differentiated).collect();
        let integral = [left, right].iter().any(|side| side.any(&is_integral));
        match (defined_name(left, variable), &left.kind) {
            (Some(name), _) if integral || derivatives.iter().any(|d| d.text == name) => sure.extend(subject(left)),
            (None, ExprKind::Apply(_, point)) if !point.any(&|x| x.as_name() == Some(variable)) && !integral => {
                let literal = matches!(point.kind, ExprKind::Number(_));
                if literal { &mut sure } else { &mut unless_defined }.extend(subject(left));
            }
            (None, ExprKind::Sum(terms)) if integral && derivatives.is_empty() => {
                unless_defined.extend(terms.iter().filter_map(subject).filter(|name| name.text != variable).take(1));
            }
            _ => {}
        }
        // An algebraic equation marks its unknown by a guess or another setting.
        let on_the_left = |name: &&&Name| left.any(&|part| part.as_name() == Some(&name.text));
        unless_defined
            .extend(derivatives.into_iter().chain(configured.iter().filter(on_the_left).map(|&name| name.clone())));
    }
    let mut unknowns: Vec<Name> = Vec::new();
    for name in unless_defined.into_iter().filter(|name| !is_defined(&name.text)).chain(sure) {
        if name.text != variable && !unknowns.iter().any(|known| known.text == name.text) {
            unknowns.push(name);
        }
    }
    unknowns
}

fn twice(what: &str, first: &Span, second: &Span) -> Diagnostic {
    Diagnostic::new(format!("{what} is given twice, first on line {}", first.line()))
        .at(second)
        .help("keep one of them")
}

impl Outline {
    pub fn new(model: &Model) -> Result<Self> {
        let (mut relations, mut settings, mut constants_none) = (Vec::new(), BTreeMap::new(), false);
        let (mut declared, mut configured): (Option<&Name>, Vec<&Name>) = (None, Vec::new());
        let (mut constant, mut oscillates): (Option<Name>, bool) = (None, false);
        for statement in &model.statements {
            match statement {
                Statement::Relation(left, right) => {
                    relations.push(Relation { left: left.clone(), right: right.clone() })
                }
                Statement::Setting(setting, unknown, value) => {
                    configured.push(unknown);
                    if let Some(first) = settings.insert((*setting, unknown.text.clone()), value.clone()) {
                        return Err(twice(&format!("{}[{}]", setting.word(), unknown.text), &first.span, &value.span));
                    }
                }
                Statement::Declaration(role @ (Role::Constant | Role::Frequency), name) => {
                    oscillates = *role == Role::Frequency;
                    if constant.replace(name.clone()).is_some() {
                        return Err(Diagnostic::new("a model can have only one unknown constant")
                            .at(&name.span)
                            .help("give the others values"));
                    }
                }
                Statement::Declaration(Role::Variable, name) => match declared.replace(name) {
                    Some(first) if first.text != name.text => {
                        return Err(twice("the variable", &first.span, &name.span));
                    }
                    _ => {}
                },
                Statement::ConstantsNone => constants_none = true,
            }
        }
        let variable = declared.map(|name| name.text.clone()).or_else(|| infer_variable(&relations));
        let variable = variable.unwrap_or_else(|| "t".to_owned());
        let mut unknowns = find_unknowns(&relations, &variable, &configured);
        unknowns.retain(|unknown| constant.as_ref().is_none_or(|constant| constant.text != unknown.text));
        let mut outline = Self {
            variable,
            unknowns,
            constant,
            oscillates,
            definitions: BTreeMap::new(),
            relations: Vec::new(),
            settings,
            constants_none,
        };
        if let Some(name) = configured.into_iter().find(|name| outline.unknown(&name.text).is_none()) {
            let names: Vec<&str> = outline.unknowns.iter().map(|unknown| unknown.text.as_str()).collect();
            return Err(Diagnostic::new(format!("`{}` is not an unknown of any equation", name.text))
                .at(&name.span)
                .help(format!("the brackets take one of the unknowns: {}", names.join(", "))));
        }
        relations.into_iter().try_for_each(|relation| outline.file(relation))?;
        for (name, value) in &model.overrides {
            outline.check_can_have_value(name)?;
            match value {
                Some(value) => outline.definitions.insert(name.clone(), value.clone()),
                None => outline.definitions.remove(name),
            };
        }
        Ok(outline)
    }

    pub fn unknown(&self, name: &str) -> Option<usize> {
        self.unknowns.iter().chain(&self.constant).position(|unknown| unknown.text == name)
    }

    fn check_can_have_value(&self, name: &str) -> Result<()> {
        let (role, help) = match name {
            _ if name == self.variable => ("the variable", "rename it, or choose another variable with `variable x`"),
            _ if self.unknown(name).is_some() => {
                ("an unknown", "give its initial value a name in the model, and set that")
            }
            "inf" => ("infinity", "choose another name"),
            _ => return Ok(()),
        };
        Err(Diagnostic::new(format!("`{name}` is {role}, so it cannot be given a value")).help(help))
    }

    fn file(&mut self, relation: Relation) -> Result<()> {
        if let Some(constant) = self
            .constant
            .as_ref()
            .filter(|constant| relation.left.as_name() == Some(&constant.text) && !relation.right.any(&is_derivative))
        {
            return Err(Diagnostic::new(format!("`{}` is unknown, so it cannot be given a value", constant.text))
                .at(&relation.span())
                .help(format!("to choose among several solutions, write `guess[{}] = ...`", constant.text)));
        }
        let Some(name) = defined_name(&relation.left, &self.variable).filter(|name| self.unknown(name).is_none())
        else {
            self.relations.push(relation);
            return Ok(());
        };
        self.check_can_have_value(name).map_err(|error| error.at(&relation.left.span))?;
        match self.definitions.insert(name.to_owned(), relation.right.clone()) {
            Some(first) if first != relation.right => {
                Err(twice(&format!("the value of `{name}`"), &first.span, &relation.span()))
            }
            _ => Ok(()),
        }
    }
}
