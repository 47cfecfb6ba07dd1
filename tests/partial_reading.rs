//! One PDE, as papers and algebra systems write it.

use homotopia::{Format, Query, Style};

use crate::support::{float, model};

#[track_caller]
fn assert_all_read_as(plain: &str, spellings: &[&str]) {
    let series = |text: &str| {
        let series = model(text, "").series(2).unwrap_or_else(|error| panic!("{text}\n{error}"));
        series.render(Format::Text, Style::default()).unwrap()
    };
    let wanted = series(plain);
    spellings.iter().for_each(|text| assert_eq!(series(text), wanted, "{text}"));
}

#[test]
fn mixed_derivatives_and_a_velocity() {
    assert_all_read_as(
        "u_tt = u_xxt + 2*u*u_x; u(x, 0) = exp(x); u_t(x, 0) = x",
        &[
            "u_tt = u_txx + (u^2)_x; u(x, 0) = e^x; u_t(x, 0) = x",
            "u_{tt}(x,t) = u_{xxt}(x,t) + 2u(x,t)u_x(x,t), \\quad u(x,0) = e^{x}, \\quad u_t(x,0) = x",
            "u_{tt} = u_{xxt} + 2uu_x; u(x,0) = e^x; \\frac{\\partial u}{\\partial t}(x,0) = x",
            "\\frac{\\partial^2 u}{\\partial t^2} = \\frac{\\partial^3 u}{\\partial x^2 \\partial t} + \
             \\frac{\\partial}{\\partial x} (u^2(x,t)), u(x,0) = \\exp(x), \\frac{\\partial u(x,0)}{\\partial t} = x",
            "\\partial_t^2 u = \\partial_{xx} \\partial_t u + \\partial_x (u^2); u(x,0) = e^x; u_t|_{t=0} = x",
            "∂²u/∂t² = ∂³u/∂x²∂t + 2u ∂u/∂x; u(x, 0) = exp(x); u_t = x at t = 0",
            "pde := diff(u(x,t), t$2) = diff(u(x,t), x$2, t) + diff(u(x,t)^2, x):\n\
             pdsolve({pde, u(x,0) = exp(x), D[2](u)(x,0) = x});",
            "D[2,2](u)(x,t) = D[1,1,2](u)(x,t) + 2*u(x,t)*D[1](u)(x,t); u(x,0) = exp(x); \
             eval(diff(u(x,t), t), t = 0) = x",
            "DSolve[{D[u[x, t], {t, 2}] == D[u[x, t], {x, 2}, t] + D[u[x, t]^2, x], u[x, 0] == E^x, \
             Derivative[0, 1][u][x, 0] == x}, u, {x, t}]",
            "D[u[t, x], t, t] == Derivative[1, 2][u][t, x] + 2 u[t, x] D[u[t, x], x]; u[0, x] == Exp[x]; \
             Derivative[1, 0][u][0, x] == x",
            "from sympy import *\nx, t = symbols('x t')\nu = Function('u')(x, t)\n\
             Eq(u.diff(t, 2), u.diff(x, x, t) + (u**2).diff(x))\nEq(u.subs(t, 0), exp(x))\nEq(u.diff(t).subs(t, 0), x)",
            "syms u(x,t)\ndiff(u,t,2) == diff(u,x,x,t) + diff(u^2,x)\nu(x,0) == exp(x)\nsubs(diff(u,t), t, 0) == x",
        ],
    );
}

#[test]
fn a_laplacian_and_a_caputo_derivative() {
    assert_all_read_as(
        "D^alpha u = u_xx + u_yy + u_x*u_y; u(x, y, 0) = x^2*sin(y)",
        &[
            "D_t^\\alpha u = \\nabla^2 u + u_xu_y, \\quad u(x,y,0) = x^2 \\sin y",
            "{}^C_0 D_t^{\\alpha} u(x,y,t) = \\Delta u + u_x u_y, \\quad u(x,y,0) = x^2 \\sin(y)",
            "∂^α u/∂t^α = ∇²u + u_x u_y; u(x, y, 0) = x² sin(y)",
            "D_t^alpha u = D_x^2 u + (u_y)_y + u_x*u_y; f(x) = x^2; u(x, y, 0) = f(x)*sin(y)",
            "CaputoD[u[x, y, t], {t, \\[Alpha]}] == Laplacian[u[x, y, t], {x, y}] + D[u[x, y, t], x] D[u[x, y, t], y]; \
             u[x, y, 0] == x^2 Sin[y]",
        ],
    );
}

#[test]
fn a_subscript_stays_a_name_unless_an_unknown_has_several_arguments() {
    let series = model("f(a, b) = a*b; u' = f(u_x, 3); u(0) = 0", "hbar=-1").series(1).unwrap();
    assert_eq!(series.coefficient("u", "t").unwrap(), "3*u_x");
    let series = model("u_t = k_x*u_xx + D_y; u(x, 0) = x^2", "hbar=-1 k_x=5").series(1).unwrap();
    assert_eq!(series.coefficient("u", "t").unwrap(), "D_y + 10");
}

#[test]
fn a_quantity_may_have_a_derivative_that_the_model_does_not() {
    // u = (x + t)^2, and the series ends at order 2.
    let problem = model("u_t = u_x; u(x, 0) = x^2", "hbar=-1").pose(2).unwrap();
    for (quantity, wanted) in [("u_xx(3,1)", 2), ("uu_x(3, 1)", 128), ("u_xt(3,1)", 2)] {
        let values = problem.values(&Query::new().of(quantity).space("x", "3").at("1").order(2)).unwrap();
        assert_eq!(float(&values.of(&values.quantities()[0]).unwrap()[0].to_string()), wanted, "{quantity}");
    }
}
