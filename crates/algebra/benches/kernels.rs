//! The kernels that the time goes to: Cauchy sums of each kind of coefficient, and the inverse of an operator.

#![allow(missing_docs)] // criterion's macros define functions

use criterion::{Criterion, criterion_group, criterion_main};
use homotopia_algebra::{Atom, Ball, Basis, Coefficient, Complex, Function, Precision, Scalar};

fn cauchy<C: Coefficient>(series: &[Function<C>]) -> Function<C> {
    Function::dot(&series.iter().zip(series.iter().rev()).collect::<Vec<_>>())
}

/// A dense polynomial in t and exp(-t), as a boundary layer has.
fn layer(order: u32) -> Function {
    let seed = Function::variable()
        .plus(&Function::wave((-1).into(), 0.into(), false).scaled(&Scalar::ratio(2, 7)))
        .plus(&Function::one());
    (0..order).fold(Function::one(), |power, _| power.times(&seed))
}

fn kernels(criterion: &mut Criterion) {
    let taylor = |base: Scalar, count: u32| -> Vec<Function> {
        (0..count)
            .map(|k| Function::term(Basis::monomial(k.into()), &base.pow(k) * &Scalar::ratio(1, i64::from(k) + 1)))
            .collect()
    };
    let rational = taylor(Scalar::ratio(27, 100), 300);
    let balls: Vec<Function<Ball>> = rational.iter().map(|f| f.lift(Precision(256))).collect();
    let linear = |names: &str| Scalar::sum(names.split(' ').map(|name| Atom::symbol(name, None).into()).collect());
    let (symbolic, sparse) = (taylor(linear("a b c"), 30), taylor(linear("a b c d e f g"), 10));
    let dense: Vec<Function> = (0..30).map(layer).collect();
    let roots = [0, 0, -1].map(|root| Complex::real(root.into()));
    criterion.bench_function("cauchy sum of rationals", |bench| bench.iter(|| cauchy(&rational)));
    criterion.bench_function("cauchy sum of balls", |bench| bench.iter(|| cauchy(&balls)));
    criterion.bench_function("cauchy sum of polynomials", |bench| bench.iter(|| cauchy(&symbolic)));
    criterion.bench_function("cauchy sum of sparse polynomials", |bench| bench.iter(|| cauchy(&sparse)));
    criterion.bench_function("dense cauchy sum", |bench| bench.iter(|| cauchy(&dense)));
    criterion.bench_function("particular solution", |bench| bench.iter(|| dense[29].particular_solution(&roots)));
}

criterion_group!(benches, kernels);
criterion_main!(benches);
