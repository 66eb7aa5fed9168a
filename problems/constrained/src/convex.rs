//! The kinds with convex constraints.

use proxhost_drawn::{Dice, Matrix, Vector, flat};
use proxhost_plugin_api::Instance;

use crate::planted::{Planted, Role};
use crate::terms::Term;

/// Least squares in a ball of the 1-norm.
pub fn lasso(n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.sparse(n, 2));
    problem.limit(Term::one_norm(&problem.x, dice), 1.0, Role::drawn(true, dice));
    let f = Term::squared_errors(&problem.x, 2 * n, dice);
    problem.minimise(f, 1.0, dice)
}

/// A 1-norm, under a limit on `|Ax - b|` and three affine equalities.
pub fn pursuit(n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.sparse(n, 2));
    let errors = Term::cone(&problem.x, &dice.vector(n), Vector::zeros(n), dice);
    problem.limit(errors, 1.0, Role::drawn(true, dice));
    for _ in 0..3 {
        problem.equality(dice.vector(n), 0.2 * dice.weight());
    }
    let f = Term::one_norm(&problem.x, dice);
    problem.minimise(f, 1.0, dice)
}

/// A semidefinite programme, as a limit on the largest eigenvalue.
pub fn eigenvalue(n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.vector(n));
    problem.limit(Term::eigenvalue(&problem.x, dice), 1.0, Role::drawn(true, dice));
    let f = Term::zero(&problem.x);
    problem.minimise(f, 1.0, dice)
}

/// Least squares in a ball of the nuclear norm. The solution has rank 2.
pub fn nuclear_ball(n: usize, dice: &mut Dice) -> Instance {
    let [u, v] = [n.isqrt(), n / n.isqrt()].map(|length| dice.matrix(length, 2).qr().q());
    let values = Matrix::from_partial_diagonal(2, 2, &[1.0 + dice.weight(), dice.weight()]);
    let mut problem = Planted::at(flat(&(&u * values * v.transpose())));
    problem.limit(Term::nuclear_norm(&u, &v, dice), 1.0, Role::drawn(true, dice));
    let f = Term::squared_errors(&problem.x, 2 * n, dice);
    problem.minimise(f, 1.0, dice)
}

/// A programme with n/2 second-order cones. Half of them bind, and one at its apex.
pub fn cones(n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.vector(n));
    for k in 0..n / 2 {
        let (errors, lean) = (f64::from(k > 0) * dice.vector(5), dice.vector(n).normalize());
        let cone = Term::cone(&problem.x, &errors, lean, dice);
        problem.limit(cone, 1.0, Role::drawn(k < n / 4, dice));
    }
    let f = Term::zero(&problem.x);
    problem.minimise(f, 1.0, dice)
}

/// The largest of ten quadratics, under a limit on another such.
pub fn quadratics(n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.vector(n));
    problem.limit(Term::maximum(&problem.x, 10, 4, n, dice), 1.0, Role::drawn(true, dice));
    let f = Term::maximum(&problem.x, 10, 4, n, dice);
    problem.minimise(f, 1.0, dice)
}

/// `|Ax - b|_1` in 2n elliptic cylinders, of which n/3 bind.
pub fn ellipsoids(n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.vector(n));
    for k in 0..2 * n {
        problem.limit(Term::squared_errors(&problem.x, 6, dice), 1.0, Role::drawn(k < n / 3, dice));
    }
    let f = Term::absolute_errors(&problem.x, n, n / 6, dice);
    problem.minimise(f, 1.0, dice)
}

pub fn large_multiplier(n: usize, dice: &mut Dice) -> Instance {
    in_units(1e6, &[1.0, 1.0], n, dice)
}

pub fn small_multiplier(n: usize, dice: &mut Dice) -> Instance {
    in_units(1.0, &[1e6, 1e6], n, dice)
}

pub fn mixed_units(n: usize, dice: &mut Dice) -> Instance {
    in_units(1e3, &[1e-3, 1.0, 1e3, 1e6, 1e9], n, dice)
}

/// Every function is the largest of four quadratics, times its unit. In each of the constraints'
/// `units` one binds, with a multiplier of about f's unit over its own, and one does not.
fn in_units(unit_of_f: f64, units: &[f64], n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.vector(n));
    for (&unit, is_active) in units.iter().flat_map(|unit| [(unit, true), (unit, false)]) {
        let term = Term::maximum(&problem.x, 4, 2, n / 2, dice);
        problem.limit(term, unit, Role::drawn(is_active, dice));
    }
    let f = Term::maximum(&problem.x, 4, 2, n, dice);
    problem.minimise(f, unit_of_f, dice)
}
