//! Initial-value problems of integer order, by the Dormand-Prince method of order 8 in `ode_solvers`.

use std::cell::RefCell;

use homotopia_syntax::Result;
use ode_solvers::dop_shared::OutputType;
use ode_solvers::{DVector, Dop853};

use crate::newton::Newton;
use crate::system::{Slot, System};
use crate::{Reference, Rows};

const MAX_STEPS: u32 = 200_000;

/// The system in first-order form. Its state is the variable, the lower derivatives, and then the integrals.
/// The variable is part of it because Dop853 0.6 passes a wrong time to its last stage.
struct FirstOrder<'a> {
    system: &'a System<'a>,
    /// Where each unknown starts in the state, and where the integrals do.
    offsets: Vec<usize>,
    tops: RefCell<(Newton, Vec<f64>)>,
}

impl FirstOrder<'_> {
    fn slots(&self, state: &[f64], tops: &[f64]) -> Vec<f64> {
        let mut integrals = state[self.offsets[tops.len()]..].iter();
        let value = |slot: &Slot| match slot {
            Slot::Derivative(d) if d.order == self.system.orders[d.unknown] => tops[d.unknown],
            Slot::Derivative(d) => state[self.offsets[d.unknown] + d.order as usize],
            Slot::Constant => self.system.constant,
            Slot::Integral(_) => integrals.next().copied().unwrap_or_default(),
        };
        self.system.slots.iter().map(value).collect()
    }

    /// The highest derivatives in `state`, which are not numbers if the equations have no solution.
    fn solve_tops(&self, state: &[f64]) -> Vec<f64> {
        let (newton, last) = &mut *self.tops.borrow_mut();
        let mut tops = last.clone();
        match newton.solve(&mut tops, |tops| self.system.residuals(state[0], &self.slots(state, tops))) {
            Some(()) => last.clone_from(&tops),
            None => (*newton, tops) = (Newton::default(), vec![f64::NAN; tops.len()]),
        }
        tops
    }
}

impl ode_solvers::System<f64, DVector<f64>> for &FirstOrder<'_> {
    fn system(&self, _: f64, state: &DVector<f64>, slope: &mut DVector<f64>) {
        let (state, tops) = (state.as_slice(), self.solve_tops(state.as_slice()));
        let mut slopes = vec![1.0];
        for (ends, &top) in self.offsets.windows(2).zip(&tops).filter(|(ends, _)| ends[0] < ends[1]) {
            slopes.extend(state[ends[0] + 1..ends[1]].iter().copied().chain([top]));
        }
        let slots = self.slots(state, &tops);
        let integrands =
            self.system.slots.iter().filter_map(|slot| if let Slot::Integral(code) = slot { Some(code) } else { None });
        slopes.extend(integrands.map(|code| code.value(state[0], &slots)));
        slope.copy_from_slice(&slopes);
    }
}

pub(crate) fn run(system: &System<'_>, points: &[f64], tolerance: f64) -> Result<Rows> {
    let (mut initial, mut offsets) = (vec![system.start], vec![1]);
    for (unknown, &order) in system.orders.iter().enumerate() {
        initial.extend(&system.initial[unknown][..order as usize]);
        offsets.push(initial.len());
    }
    initial.extend(system.slots.iter().filter(|slot| matches!(slot, Slot::Integral(_))).map(|_| 0.0));
    let sizes = initial[1..].iter().map(|x| x.abs()).filter(|&x| x > 0.0);
    let absolute = 1e-3 * tolerance * sizes.fold(1.0, f64::min);
    let mut rows = vec![Vec::new(); points.len()];
    for direction in [1.0, -1.0] {
        let form = FirstOrder {
            system,
            offsets: offsets.clone(),
            tops: RefCell::new((Newton::default(), system.initial_tops())),
        };
        let mut ahead: Vec<usize> =
            (0..points.len()).filter(|&k| (points[k] - system.start) * direction >= 0.0).collect();
        ahead.sort_by(|&a, &b| (points[a] * direction).total_cmp(&(points[b] * direction)));
        let mut state = DVector::from_vec(initial.clone());
        for k in ahead {
            let (from, to) = (state[0], points[k]);
            if (to - from).abs() > 1e-14 * to.abs() {
                let (length, sparse) = (to - from, OutputType::Sparse);
                let mut stepper = Dop853::from_param(
                    &form,
                    from,
                    to,
                    length,
                    state,
                    tolerance,
                    absolute,
                    0.9,
                    0.0,
                    0.333,
                    6.0,
                    length.abs(),
                    length / 16.0,
                    MAX_STEPS,
                    u32::MAX,
                    sparse,
                );
                let finished = stepper.integrate().is_ok();
                let last = stepper.y_out().last().filter(|state| finished && state.iter().all(|x| x.is_finite()));
                state =
                    last.cloned().ok_or_else(|| system.broke_down(stepper.x_out().last().copied().unwrap_or(from)))?;
            }
            state[0] = to;
            rows[k] = system.quantities(to, &form.slots(state.as_slice(), &form.solve_tops(state.as_slice())));
        }
    }
    Ok(rows)
}

pub(crate) fn solve(system: &System<'_>, points: &[f64]) -> Result<Reference> {
    // With close points both runs would take the same steps, and agree however wrong they were. So one stops halfway too.
    let halves: Vec<f64> =
        points.iter().copied().chain(points.windows(2).map(|pair| f64::midpoint(pair[0], pair[1]))).collect();
    let (rough, mut fine) = (run(system, points, 1e-12)?, run(system, &halves, 2e-14)?);
    fine.truncate(points.len());
    Ok(Reference::from_two(&rough, fine, "the Dormand-Prince method of order 8"))
}
