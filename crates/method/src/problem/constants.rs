//! The constants of integration: which multiples of the kernel make a particular solution meet the conditions.
//!
//! The matrix is the same at every order, so it is reduced once, exactly.

use homotopia_algebra::{Basis, Coefficient, Echelon, Function, Outside, Precision, Scalar, eliminate, simplest_pivot};
use homotopia_model::{Condition, ConstantKind, Operand, Order, System, Term, TermKind};
use homotopia_syntax::{Diagnostic, Name, Result};

use super::operator::AuxiliaryOperator;
use super::oscillator;
use crate::explain;

/// The values that the conditions are to have.
pub(super) enum RightSides<'a, C> {
    /// Those of the model, for the guess.
    Given,
    /// For a later term: zero in a linear condition, and these constants in the linearised ones, which follow them.
    Forced(&'a [Function<C>]),
}

/// The reduced linear system for the constants.
#[derive(Clone, Debug)]
pub(super) struct IntegrationConstants {
    blocks: Vec<Block>,
    /// The count of conditions that are linear in the model.
    linear_count: usize,
    variable: String,
    /// The kind of unknown constant that the surplus conditions are to fix, if any.
    surplus_fixes: Option<ConstantKind>,
}

/// Unknown functions that conditions tie together.
#[derive(Clone, Debug)]
struct Block {
    conditions: Vec<Condition>,
    /// The place of each among all the conditions.
    places: Vec<usize>,
    modes: Vec<Mode>,
    /// Takes the defects of the conditions to the multiple of each mode, and then to sums that must vanish.
    reduction: Vec<Vec<Scalar>>,
}

/// A function of the kernel that the conditions allow.
#[derive(Clone, Debug)]
struct Mode {
    /// The unknown function that it is added to.
    function: usize,
    shape: Function,
}

/// One unknown function of a block.
struct Member<'a> {
    function: usize,
    name: &'a Name,
    operator: &'a AuxiliaryOperator,
    /// How many conditions its equation takes.
    order: usize,
}

fn listed(conditions: &[Condition]) -> String {
    if conditions.is_empty() {
        return "none".to_owned();
    }
    conditions.iter().map(|condition| format!("`{}`", condition.span.excerpt())).collect::<Vec<_>>().join(", ")
}

fn names(members: &[Member<'_>]) -> String {
    members.iter().map(|member| member.name.text.as_str()).collect::<Vec<_>>().join(", ")
}

/// The modes, and a row for each condition with its left side at each mode.
fn modes_and_matrix(members: &[Member<'_>], conditions: &[Condition]) -> (Vec<Mode>, Vec<Vec<Scalar>>) {
    let (mut modes, mut rows) = (Vec::new(), vec![Vec::new(); conditions.len()]);
    for &Member { function, operator, .. } in members {
        for shape in operator.kernel() {
            let left_side = |condition: &Condition| condition.left_side(|k| (k == function).then_some(&shape)).ok();
            // A mode that grows at infinity, or is singular at 0, is discarded.
            let Some(column) = conditions.iter().map(left_side).collect::<Option<Vec<Scalar>>>() else { continue };
            rows.iter_mut().zip(column).for_each(|(row, entry)| row.push(entry));
            modes.push(Mode { function, shape });
        }
    }
    (modes, rows)
}

/// Refuses fewer conditions than the equations take, and more than `spare` above that.
fn check_count(
    system: &System,
    members: &[Member<'_>],
    conditions: &[Condition],
    modes: usize,
    spare: usize,
) -> Result<()> {
    let wanted: usize = members.iter().map(|member| member.order).sum();
    let tally = || format!("{} needs {wanted}, and has {}", names(members), listed(conditions));

    // At a singular point, regularity stands in for the conditions of the modes that were discarded.
    let least = if members.iter().any(|member| member.operator.is_singular()) { modes.min(wanted) } else { wanted };
    if conditions.len() < least {
        let is_given = |order: usize| {
            conditions.iter().filter_map(Condition::as_value).any(|(u, _)| u.order.ceiling as usize == order)
        };
        let (first, order) = (members[0].name, (0..wanted).find(|&order| !is_given(order)).unwrap_or(0));
        let start = homotopia_model::Point::Finite(Scalar::default());
        let lacking = TermKind::Value(Operand::derivative(members[0].function, order as u32), start);
        return Err(Diagnostic::model(format!("too few conditions: {}", tally()))
            .at(&first.span)
            .help(format!("add a condition such as `{} = 0`", system.formula(&Term::new(lacking, &first.span)))));
    }

    // That a further derivative dies out is often stated too. It is checked at each order.
    let is_decay = |condition: &Condition| condition.value.is_zero() && condition.is_at_infinity();
    if conditions.iter().filter(|condition| !is_decay(condition)).count() > wanted + spare {
        return Err(Diagnostic::model(format!("too many conditions: {}", tally()))
            .at(&conditions[conditions.len() - 1].span)
            .help(
                "remove one, or check the order of the equation. If one is to fix a constant, declare that: \
                 `unknown lambda`",
            ));
    }
    Ok(())
}

fn singular(members: &[Member<'_>], conditions: &[Condition]) -> Diagnostic {
    let (first, names, given) = (members[0].name, names(members), listed(conditions));
    Diagnostic::model(format!(
        "the system for the constants of {names} is singular: {given} do not fix a solution of L = 0"
    ))
    .at(conditions.first().map_or(&first.span, |condition| &condition.span))
    .help(format!("check that the conditions are independent, or choose another `L[{}]`", first.text))
}

impl Block {
    /// `spare` more conditions than the equations take are allowed, to fix an unknown constant.
    fn new(system: &System, members: &[Member<'_>], all: &[Condition], spare: usize) -> Result<Self> {
        let is_own =
            |(_, condition): &(usize, Condition)| members.iter().any(|member| condition.holds(member.function));
        let (places, conditions): (Vec<usize>, Vec<Condition>) = all.iter().cloned().enumerate().filter(is_own).unzip();
        let (modes, mut rows) = modes_and_matrix(members, &conditions);
        check_count(system, members, &conditions, modes.len(), spare)?;
        // An identity beside the matrix records the row operations.
        for (k, row) in rows.iter_mut().enumerate() {
            row.extend((0..conditions.len()).map(|j| Scalar::from(i32::from(j == k))));
        }
        if eliminate(&mut rows, modes.len(), Echelon::Reduced, simplest_pivot) < modes.len() {
            return Err(singular(members, &conditions));
        }
        let reduction = rows.into_iter().map(|mut row| row.split_off(modes.len())).collect();
        Ok(Self { conditions, places, modes, reduction })
    }
}

/// The functions 0..count, in groups that no condition reaches across.
fn tied_groups(count: usize, conditions: &[Condition]) -> Vec<Vec<usize>> {
    let mut labels: Vec<usize> = (0..count).collect();
    for condition in conditions {
        let tied: Vec<usize> = condition.functions().map(|k| labels[k]).collect();
        labels.iter_mut().filter(|label| tied.contains(label)).for_each(|label| *label = tied[0]);
    }
    let group = |label: usize| (0..count).filter(|&k| labels[k] == label).collect::<Vec<_>>();
    (0..count).map(group).filter(|group| !group.is_empty()).collect()
}

impl IntegrationConstants {
    /// `operators` has L for each function of `system`, and `orders` the order of its equation.
    /// `conditions` has the linear ones of `system`, and then a linear one for each of its others.
    pub fn new(
        system: &System,
        conditions: &[Condition],
        operators: &[AuxiliaryOperator],
        orders: &[Order],
    ) -> Result<Self> {
        let surplus_fixes = system.unknowns().constants.first().map(|constant| constant.kind);
        let (added, spare) = match surplus_fixes {
            None => (Vec::new(), 0),
            Some(ConstantKind::Eigenvalue) => (Vec::new(), 1),
            Some(ConstantKind::Frequency) => (oscillator::periodicity(system.conditions()), system.conditions().len()),
        };
        let conditions = [conditions, &added].concat();
        let member = |&function: &usize| Member {
            function,
            name: &system.unknowns().functions[function],
            operator: &operators[function],
            order: orders[function].ceiling as usize,
        };
        let mut blocks = Vec::new();
        for group in tied_groups(operators.len(), &conditions) {
            blocks.push(Block::new(system, &group.iter().map(member).collect::<Vec<_>>(), &conditions, spare)?);
        }
        Ok(Self {
            blocks,
            linear_count: system.conditions().len(),
            variable: system.variable().to_owned(),
            surplus_fixes,
        })
    }

    /// The multiple of each mode of `block` that `u` lacks, and then the sums that must vanish.
    fn reduced<C: Coefficient>(
        &self,
        block: &Block,
        u: &[Function<C>],
        right_sides: &RightSides<'_, C>,
        precision: Precision,
    ) -> Result<Vec<C>> {
        let defect = |(condition, place): (&Condition, &usize)| {
            let left =
                condition.left_side(|k| Some(&u[k])).map_err(|e| explain(&e, &self.variable).at(&condition.span))?;
            let right = match right_sides {
                RightSides::Given => C::lift(&condition.value, precision),
                RightSides::Forced(constants) => {
                    let own = place.checked_sub(self.linear_count).and_then(|k| constants.get(k));
                    own.and_then(Function::as_constant).unwrap_or_else(C::zero)
                }
            };
            Ok(right.minus(&left))
        };
        let defects = block.conditions.iter().zip(&block.places).map(defect).collect::<Result<Vec<C>>>()?;
        let combine = |row: &Vec<Scalar>| C::sum(defects.iter().zip(row).map(|(defect, x)| defect.scaled(x)).collect());
        Ok(block.reduction.iter().map(combine).collect())
    }

    /// The sums that no kernel function can change, and that must vanish for `u` to meet the conditions.
    pub fn surplus<C: Coefficient>(
        &self,
        u: &[Function<C>],
        right_sides: &RightSides<'_, C>,
        precision: Precision,
    ) -> Result<Vec<C>> {
        let of_block = |block: &Block| Ok(self.reduced(block, u, right_sides, precision)?.split_off(block.modes.len()));
        Ok(self.blocks.iter().map(of_block).collect::<Result<Vec<_>>>()?.concat())
    }

    /// Adds kernel functions to `u` so that it meets the conditions. Blocks with no `wanted` function are left alone.
    pub fn fit<C: Coefficient>(
        &self,
        u: &mut [Function<C>],
        right_sides: &RightSides<'_, C>,
        wanted: impl Fn(usize) -> bool,
        precision: Precision,
    ) -> Result<()> {
        let is_wanted = |block: &&Block| block.conditions.iter().flat_map(Condition::functions).any(&wanted);
        for block in self.blocks.iter().filter(is_wanted) {
            let reduced = self.reduced(block, u, right_sides, precision)?;
            if let Some(row) = (block.modes.len()..reduced.len()).find(|&row| !reduced[row].may_be_zero()) {
                return Err(self.unmet(block, &block.reduction[row]));
            }
            for (mode, multiple) in block.modes.iter().zip(reduced).filter(|(_, multiple)| !multiple.is_zero()) {
                let sum = &mut u[mode.function];
                *sum = Function::sum([std::mem::take(sum), mode.shape.map(|x| multiple.scaled(x))]);
            }
        }
        Ok(())
    }

    /// The error for a `row` of the reduction whose sum does not vanish.
    fn unmet(&self, block: &Block, row: &[Scalar]) -> Diagnostic {
        let involved: Vec<Condition> =
            block.conditions.iter().zip(row).filter(|(_, x)| !x.is_zero()).map(|(c, _)| c.clone()).collect();
        let last = &involved[involved.len() - 1];
        let error = if last.is_at_infinity() {
            explain(&Outside::Limit(Basis::default()), &self.variable)
        } else if self.surplus_fixes == Some(ConstantKind::Frequency) {
            oscillator::not_periodic()
        } else {
            Diagnostic::model(format!("no solution of L[u] = ... can meet the condition(s) {}", listed(&involved))).help(
                "check that the conditions agree, and choose an L of the equation's order whose kernel can meet them",
            )
        };
        error.at(&last.span)
    }
}
