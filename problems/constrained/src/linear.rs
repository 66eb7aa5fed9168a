//! The kinds with linear rows alone.

use proxhost_drawn::{Dice, Vector};
use proxhost_plugin_api::Instance;

use crate::planted::{Planted, Role};
use crate::terms::Term;

/// The conditional value at risk of weights on the simplex, with limits on four sectors.
pub fn portfolio(n: usize, dice: &mut Dice) -> Instance {
    let held = dice.sparse(n, 3).abs();
    let mut problem = Planted::at(&held / held.sum());
    problem.bound(1.0, dice);
    problem.row(indicator(n, |_| true), 0.0, Role::drawn(true, dice));
    for sector in 0..4 {
        let role = if sector < 2 { Role::drawn(true, dice) } else { Role::Slack(0.1) };
        problem.row(indicator(n, |i| i % 4 == sector), f64::INFINITY, role);
    }
    let risk = Term::expected_shortfall(&problem.x, dice);
    problem.minimise(risk, 1.0, dice)
}

/// The largest of 3n affine functions, whose least value is at a vertex.
pub fn polyhedral(n: usize, dice: &mut Dice) -> Instance {
    let problem = polyhedron(n, dice);
    let f = Term::maximum(&problem.x, 3 * n, n + 1 - n / 6 - n / 4, 0, dice);
    problem.minimise(f, 1.0, dice)
}

/// The largest of ten quadratics.
pub fn minimax_rows(n: usize, dice: &mut Dice) -> Instance {
    let problem = polyhedron(n, dice);
    let f = Term::maximum(&problem.x, 10, 4, n, dice);
    problem.minimise(f, 1.0, dice)
}

/// The proximal point of `|Ax - b|_1`.
pub fn prox(n: usize, dice: &mut Dice) -> Instance {
    let problem = polyhedron(n, dice);
    let f = Term::absolute_errors(&problem.x, n, n / 4, dice);
    problem.prox(f)
}

/// A nonnegative matrix with given row and column sums, one of which follows from the others.
pub fn transport(n: usize, dice: &mut Dice) -> Instance {
    let (sources, sinks) = (n.isqrt(), n / n.isqrt());
    let n = sources * sinks;
    let mut problem = Planted::at(dice.vector(n).map(|it| (it + 0.4).max(0.0)));
    problem.bound(f64::INFINITY, dice);
    let supplies = (0..sources).map(|source| indicator(n, |i| i % sources == source));
    for row in supplies.chain((0..sinks).map(|sink| indicator(n, |i| i / sources == sink))) {
        problem.row(row, 0.0, Role::drawn(true, dice));
    }
    let cost = Term::absolute_errors(&problem.x, n, n / 6, dice)
        + Term::squared_errors(&problem.x, n, dice);
    problem.minimise(cost, 1.0, dice)
}

/// n/6 equalities and n inequalities, of which a quarter bind and half have two sides. Four more
/// rows are sums and multiples of those that bind.
fn polyhedron(n: usize, dice: &mut Dice) -> Planted {
    let mut problem = Planted::at(dice.vector(n));
    let (equalities, inequalities) = (dice.map(n / 6, n).transpose(), dice.map(n, n).transpose());
    for row in equalities.column_iter() {
        problem.row(row.into(), 0.0, Role::drawn(true, dice));
    }
    for (i, row) in inequalities.column_iter().enumerate() {
        problem.row(row.into(), [f64::INFINITY, 3.0][i % 2], Role::drawn(i < n / 4, dice));
    }
    for (rows, width) in [(equalities, 0.0), (inequalities, f64::INFINITY)] {
        problem.row(rows.column(0) + rows.column(1), width, Role::Slack(0.0));
        problem.row(2.0 * rows.column(0), width, Role::Slack(0.0));
    }
    problem
}

fn indicator(n: usize, holds: impl Fn(usize) -> bool) -> Vector {
    Vector::from_fn(n, |i, _| f64::from(holds(i)))
}
