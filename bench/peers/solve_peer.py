"""Numerical tools on three problems. Prints the value, and then the seconds that it took without the imports."""

import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Work = Callable[[], object]


def lorenz() -> Work:
    """x(50) by heyoka's Taylor method. 190 bits leave 30 digits."""
    import heyoka

    def work() -> object:
        def real(value: int | str) -> object:
            return heyoka.real(value, 190)

        x, y, z = heyoka.make_vars("x", "y", "z")
        # A plain 8/3 would be rounded to a double.
        beta = heyoka.expression(heyoka.real(8, 190) / 3)
        slopes = [(x, 10 * (y - x)), (y, 28 * x - y - x * z), (z, x * y - beta * z)]
        start = np.array([real("-15.8"), real("-17.48"), real("35.64")])
        integrator = heyoka.taylor_adaptive(slopes, start, fp_type=heyoka.real, prec=190)
        integrator.propagate_until(real(50))
        return integrator.state[0]

    return work


def khan_pop() -> Work:
    """theta'(0) by SciPy's collocation, which is given a length and a guess."""
    from scipy.integrate import solve_bvp

    def slopes(_: Array, state: Array) -> list[Array]:
        f, velocity, shear, _, heat_flux, _, mass_flux = state
        heating = -10 * heat_flux * (f + 0.1 * mass_flux + 0.1 * heat_flux)
        return [velocity, shear, velocity**2 - f * shear, heat_flux, heating, mass_flux, -10 * f * mass_flux - heating]

    def conditions(wall: Array, far: Array) -> list[float]:
        return [wall[0], wall[1] - 1, wall[3] - 1, wall[5] - 1, far[1], far[3], far[5]]

    def work() -> object:
        mesh = np.linspace(0, 20, 60)
        decay = np.exp(-mesh)
        guess = np.array([1 - decay, *[decay, -decay] * 3])
        return solve_bvp(slopes, conditions, mesh, guess, tol=1e-7, max_nodes=50_000).y[4, 0]

    return work


def sir_fractional() -> Work:
    """I(100) at mu = 0.75 by pycaputo's predictor and corrector, in 4096 steps."""
    from pycaputo import controller, derivatives, events, stepping
    from pycaputo.fode import caputo

    def slopes(_: float, state: Array) -> Array:
        infection, recovery = 0.01 * state[0] * state[1], 0.02 * state[1]
        return np.array([-infection, infection - recovery, recovery])

    def work() -> object:
        step = 100 / 4096
        method = caputo.PECE(
            ds=(derivatives.CaputoDerivative(0.75),) * 3,
            control=controller.make_fixed_controller(step, tstart=0.0, tfinal=100.0),
            source=slopes,
            y0=(np.array([20.0, 15.0, 10.0]),),
            corrector_iterations=1,
        )
        *_, last = (own for own in stepping.evolve(method, dtinit=step) if isinstance(own, events.StepCompleted))
        return last.y[1]

    return work


def taylor() -> Work:
    """The Taylor polynomial of van der Pol's oscillator to t^300 at t = 1/2, by a recurrence in mpmath."""
    import mpmath

    def work() -> object:
        mpmath.mp.dps = 40
        u, slope, damping = [mpmath.mpf(2), mpmath.mpf(0)], [], []
        for k in range(299):
            slope.append((k + 1) * u[k + 1])
            damping.append(int(k == 0) - mpmath.fdot(u[: k + 1], u[k::-1]))
            u.append((mpmath.fdot(damping, slope[::-1]) - u[k]) / ((k + 1) * (k + 2)))
        return mpmath.polyval(u[::-1], 0.5)

    return work


if __name__ == "__main__":
    chosen = {own.__name__: own for own in (lorenz, khan_pop, sir_fractional, taylor)}[sys.argv[1]]()
    start = time.perf_counter()
    value = chosen()
    print(value, time.perf_counter() - start)
