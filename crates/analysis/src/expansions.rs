//! The solvers of one problem, each kept at the order that it has reached.

use std::any::Any;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use homotopia_algebra::{Coefficient, Precision, Profile, Scalar};
use homotopia_method::{Expander, Expansion, Problem, Recurrence};
use homotopia_syntax::Result;

use crate::numeric::Numeric;

/// An [`Expander`] with any kind of coefficient.
type AnyExpander = Box<dyn Any + Send>;

/// One solver for each recurrence and each kind of coefficient.
#[derive(Default)]
pub(crate) struct Expansions {
    solvers: Mutex<Vec<(Recurrence, AnyExpander)>>,
    /// The most bits that were reserved or asked for.
    bits: AtomicU32,
}

impl Expansions {
    /// Every later solve in floating point has at least `precision`.
    pub fn reserve(&self, precision: Precision) {
        self.bits.fetch_max(precision.0, Ordering::Relaxed);
    }

    /// The highest precision so far.
    pub fn precision(&self) -> Precision {
        Precision(self.bits.load(Ordering::Relaxed))
    }

    fn solvers(&self) -> MutexGuard<'_, Vec<(Recurrence, AnyExpander)>> {
        self.solvers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A solver is taken out while it works, since a thread that waits for a lock cannot help with parallel work.
    fn take<N: Coefficient + 'static>(&self, recurrence: &Recurrence) -> Option<Box<Expander<N>>> {
        let mut solvers = self.solvers();
        let place = solvers.iter().position(|(own, solver)| own == recurrence && solver.is::<Expander<N>>())?;
        solvers.swap_remove(place).1.downcast().ok()
    }

    /// The series by `recurrence`, with the precision that it has. It is solved afresh only for a higher one.
    fn kept<N: Coefficient + 'static>(
        &self,
        problem: &Problem,
        recurrence: Recurrence,
        order: usize,
        precision: Precision,
    ) -> Result<(Expansion<N>, Precision)> {
        let mut solver = match self.take::<N>(&recurrence).filter(|solver| solver.precision() >= precision) {
            Some(solver) => solver,
            None if precision == Precision::EXACT => Box::new(Expander::new(problem, recurrence.clone(), precision)?),
            None => {
                self.reserve(precision);
                Box::new(Expander::new(problem, recurrence.clone(), self.precision())?)
            }
        };
        let (expansion, kept_precision) = (solver.expand(problem, order), solver.precision());
        self.solvers().push((recurrence, solver));
        Ok((expansion?, kept_precision))
    }

    /// The series by `recurrence`.
    pub fn of<N: Numeric>(
        &self,
        problem: &Problem,
        recurrence: Recurrence,
        order: usize,
        precision: Precision,
    ) -> Result<Expansion<N>> {
        let (own, kept_precision) = self.kept::<N>(problem, recurrence, order, precision)?;
        // Spare bits would slow down all that is computed from the terms.
        Ok(if kept_precision > precision { own.map(precision, |c| c.rounded(precision)) } else { own })
    }

    /// The series of a PDE in profiles. A term that cancels only exactly can stop that, and then it is solved exactly.
    pub fn profiles(&self, problem: &Problem, order: usize, precision: Precision) -> Result<Expansion<Profile>> {
        self.kept(problem, Recurrence::of(problem), order, precision).map(|(series, _)| series).or_else(|_| {
            let exact = self.of::<Scalar>(problem, Recurrence::of(problem), order, Precision::EXACT)?;
            Ok(exact.map(precision, |c| Profile::lift(c, precision)))
        })
    }

    /// The series in the arithmetic of `N`. A term that cancels only exactly can stop that, and then it is solved exactly.
    pub fn numeric<N: Numeric>(&self, problem: &Problem, order: usize, precision: Precision) -> Result<Expansion<N>> {
        let recurrence = Recurrence::of(problem);
        let direct = match recurrence {
            // These terms hold no ħ, so one solve in plain numbers serves every value of it, and polynomials in it.
            Recurrence::WithoutHbar => {
                self.of(problem, recurrence.clone(), order, precision).map(|terms| N::embedded(terms, precision))
            }
            _ => self.of(problem, recurrence.clone(), order, precision),
        };
        direct.or_else(|_| {
            let exact = self.of::<Scalar>(problem, recurrence, order, Precision::EXACT)?;
            Ok(exact.map(precision, |c| N::lift(c, precision)))
        })
    }
}
