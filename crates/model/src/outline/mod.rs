//! Sorts the statements of a model by their role, from their shape alone.

mod declarations;
mod definitions;
mod fields;
mod history;
mod locate;
mod order_ranges;
mod own_functions;
mod partial;
mod relation;
mod remarks;
mod roles;
mod split;
mod variable;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use homotopia_syntax::{Diagnostic, Expr, ExprKind, Fractional, Result, Spellings, Statement};

use crate::{Model, Notes, Unknowns};
pub(crate) use declarations::Declarations;
use definitions::Definitions;
pub(crate) use fields::Fields;
pub(crate) use order_ranges::GivenRanges;
pub(crate) use own_functions::OwnFunction;
pub(crate) use relation::Relation;
pub(crate) use split::Splitter;

/// What the names of a model stand for, apart from its unknowns.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    pub variable: String,
    /// What `D^` means.
    pub derivative: Fractional,
    /// The unknowns and the variables, if the model is a PDE.
    pub fields: Option<Fields>,
    /// The values that its coordinates are given, which count only once the series is solved.
    pub place: BTreeMap<String, Expr>,
    /// Values and abbreviations, after the values that were set or taken away.
    pub definitions: BTreeMap<String, Expr>,
    /// The model's own functions. One of the variable alone is among the definitions too.
    pub functions: BTreeMap<String, OwnFunction>,
    /// Every name in an expression.
    pub mentioned: BTreeSet<String>,
    /// The names that stand somewhere without an argument.
    pub bare: BTreeSet<String>,
    /// The names that were set or freed.
    pub overridden: BTreeSet<String>,
    /// Whether pi is a symbol like any other.
    pub pi_is_free: bool,
    /// The names that a script declares as symbols, which are then no constants of its system.
    pub declared: BTreeSet<String>,
    /// Writes out the products that a later text has as one name.
    pub splitter: Splitter,
    pub spellings: Spellings,
}

/// The statements of a model by their role.
pub(crate) struct Outline {
    pub vocabulary: Arc<Vocabulary>,
    /// The functions are in the order in which they were found, which need not be that of the equations.
    pub unknowns: Unknowns,
    /// The equations and conditions.
    pub relations: Vec<Relation>,
    pub declarations: Declarations,
    /// The ranges that the model gives its free orders.
    pub order_ranges: GivenRanges,
    /// How the text was read, and what of it is not used.
    pub notes: Notes,
}

impl Outline {
    pub fn new(model: &Model) -> Result<Self> {
        match Fields::of(model)? {
            Some(fields) => Self::with_fields(&fields.in_time_alone(model)?, Some(fields)),
            None => Self::with_fields(model, None),
        }
    }

    fn with_fields(model: &Model, fields: Option<Fields>) -> Result<Self> {
        let statements = &model.document.statements;
        let mut declarations = Declarations::read(statements)?;
        let mut relations = locate::relations(model);
        let mut overrides = model.overrides.clone();
        let variable = match (&fields, &declarations.variable) {
            (Some(fields), _) => fields.time.clone(),
            (None, Some(declared)) => declared.text.clone(),
            (None, None) => variable::infer(&relations, &model.document),
        };
        history::take_from(&mut relations, &variable, &mut declarations)?;
        let mut functions = own_functions::take_from(&mut relations, model, &variable)?;
        functions.retain(|name, _| !overrides.contains_key(name));
        if fields.is_none() {
            partial::check_calls(&relations, &functions)?;
            partial::check_subscripts(&relations, &variable)?;
        }

        let constants = declarations.constants.iter().map(|constant| constant.name.text.clone());
        let of_fields = fields.iter().flat_map(|fields| fields.pieces(model.expressions().flat_map(Expr::free_names)));
        let pieces = constants.chain(functions.keys().cloned()).chain(of_fields).collect();
        let mut splitter = Splitter::for_model(model, &relations, &variable, pieces);
        let valued = valued_names(&relations, &overrides);
        let mut notes = Notes::default();
        model.document.notes.iter().for_each(|note| notes.add(note.clone()));
        let mut write_derivatives = |expr: &mut Expr| {
            fields.iter().for_each(|fields| fields.write_derivatives(expr, &|name| !valued.contains(name), &mut notes));
        };

        let mut mentioned = BTreeSet::from_iter(fields.iter().flat_map(|fields| fields.space.clone()));
        let sides = relations.iter_mut().flat_map(|Relation { left, right }| [left, right]);
        for expr in sides.chain(declarations.settings.values_mut()) {
            splitter.rewrite(expr)?;
            write_derivatives(expr);
            mentioned.extend(expr.free_names().into_iter().map(str::to_owned));
        }
        for function in functions.values_mut().filter(|function| !function.is_of(&variable)) {
            splitter.rewrite_body(function)?;
            write_derivatives(&mut function.body);
            mentioned.extend(function.free_names().map(str::to_owned));
        }
        for value in overrides.values_mut().flatten() {
            splitter.rewrite_later(value, &model.spellings, &mentioned)?;
            write_derivatives(value);
            mentioned.extend(value.free_names().into_iter().map(str::to_owned));
        }

        let unknowns = unknowns(&relations, &variable, &declarations, &functions, fields.as_ref())?;
        functions.retain(|name, _| unknowns.named(name).is_none());
        let mut definitions = Definitions::new(&variable, &unknowns);
        let relations = definitions.take_from(relations)?;
        for (name, value) in overrides {
            definitions.replace(name, value)?;
        }
        for statement in statements {
            if let Statement::Shorthand(name, value) = statement
                && !mentioned.contains(&name.text)
            {
                definitions.by_name.entry(name.text.clone()).or_insert_with(|| value.clone());
            }
        }

        splitter.notes.as_slice().iter().for_each(|note| notes.add(note.clone()));
        let coordinates = fields.iter().flat_map(|fields| &fields.space);
        let order_ranges = order_ranges::of_free_orders(statements, &relations, &definitions.by_name);
        let vocabulary = Vocabulary {
            derivative: model.document.derivative,
            place: coordinates.filter_map(|x| definitions.by_name.remove_entry(x)).collect(),
            fields,
            definitions: definitions.by_name,
            functions,
            variable,
            mentioned,
            bare: model.expressions().flat_map(bare_names).collect(),
            overridden: model.overrides.keys().cloned().collect(),
            pi_is_free: ["pi", "Pi"].iter().any(|name| model.overrides.contains_key(*name)),
            declared: model.document.declared.symbols.clone(),
            splitter,
            spellings: model.spellings.clone(),
        };
        let mut outline =
            Self { vocabulary: Arc::new(vocabulary), unknowns, relations, declarations, order_ranges, notes };
        outline.add_remarks(model)?;
        Ok(outline)
    }
}

/// The names that are set, or that stand alone on the left of a relation and are not what a PDE is solved for.
fn valued_names(relations: &[Relation], overrides: &BTreeMap<String, Option<Expr>>) -> BTreeSet<String> {
    let defined = relations.iter().filter_map(|relation| relation.left.as_name()).filter(|name| !name.contains('_'));
    defined.map(str::to_owned).chain(overrides.keys().cloned()).collect()
}

/// The functions that the relations show, and the constants that are declared. Each setting must be for one of them.
fn unknowns(
    relations: &[Relation],
    variable: &str,
    declarations: &Declarations,
    own_functions: &BTreeMap<String, OwnFunction>,
    fields: Option<&Fields>,
) -> Result<Unknowns> {
    let constants = declarations.constants.clone();
    let mut functions = match fields {
        Some(fields) => fields.unknowns.clone(),
        None => roles::find_unknowns(relations, variable, &declarations.configured),
    };
    functions.retain(|function| own_functions.get(&function.text).is_none_or(|defined| defined.is_of(variable)));
    functions.retain(|function| constants.iter().all(|constant| constant.name.text != function.text));
    let unknowns = Unknowns { functions, constants };
    if let Some(stranger) = declarations.configured.iter().find(|name| unknowns.named(&name.text).is_none()) {
        let names: Vec<&str> = unknowns.functions.iter().map(|function| function.text.as_str()).collect();
        return Err(Diagnostic::model(format!("`{}` is not an unknown of any equation", stranger.text))
            .at(&stranger.span)
            .help(format!("the brackets take one of the unknowns: {}", names.join(", "))));
    }
    Ok(unknowns)
}

/// The names that stand inside `expr` without an argument.
fn bare_names(expr: &Expr) -> Vec<String> {
    let mut names = Vec::new();
    expr.walk(&mut |part| {
        let operands = match &part.kind {
            ExprKind::Apply(_, arguments) => arguments.iter().collect(),
            _ => part.children(),
        };
        names.extend(operands.into_iter().filter_map(Expr::as_name));
    });
    let free = expr.free_names();
    names.into_iter().filter(|name| free.contains(name)).map(str::to_owned).collect()
}
