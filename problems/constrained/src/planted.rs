//! Problems that are built around their solution. Each constraint is drawn with its multiplier, and
//! what the KKT conditions then lack is made up by a linear term in f, or by the center. The
//! Lagrangian is convex, so the solution is a global one.

use proxhost_drawn::{Dice, Vector};
use proxhost_plugin_api::{Bounds, Instance};

use crate::statement::Statement;
use crate::terms::Term;

/// What a constraint does at the solution.
#[derive(Clone, Copy)]
pub enum Role {
    /// It binds, with this multiplier.
    Active(f64),
    /// It has this much to spare.
    Slack(f64),
}

impl Role {
    pub fn drawn(is_active: bool, dice: &mut Dice) -> Self {
        if is_active { Self::Active(dice.weight()) } else { Self::Slack(dice.weight()) }
    }

    fn multiplier_and_slack(self) -> (f64, f64) {
        match self {
            Self::Active(multiplier) => (multiplier, 0.0),
            Self::Slack(slack) => (0.0, slack),
        }
    }
}

pub struct Planted {
    /// The solution.
    pub x: Vector,
    /// The sum of the multipliers times the constraints' subgradients there.
    reaction: Vector,
    statement: Statement,
}

impl Planted {
    pub fn at(x: Vector) -> Self {
        Self { reaction: 0.0 * &x, x, statement: Statement::default() }
    }

    /// Keeps each coordinate between 0 and `most`. A bound binds wherever the solution is on it.
    pub fn bound(&mut self, most: f64, dice: &mut Dice) {
        let n = self.x.len();
        self.reaction +=
            self.x.map(|x| dice.weight() * (f64::from(x == most) - f64::from(x == 0.0)));
        let bounds = Bounds::new(vec![0.0; n], vec![most; n]);
        self.statement.bounds = Some(bounds.expect("the box has room"));
    }

    /// A linear row with an upper side, and a lower one that is `width` below it.
    pub fn row(&mut self, row: Vector, width: f64, role: Role) {
        let (multiplier, slack) = role.multiplier_and_slack();
        let upper = row.dot(&self.x) + slack;
        self.reaction += multiplier * &row;
        self.statement.rows.push((row, upper - width, upper));
    }

    /// An upper limit on `term`, with both multiplied by `unit`.
    pub fn limit(&mut self, term: Term, unit: f64, role: Role) {
        let (multiplier, slack) = role.multiplier_and_slack();
        let limit = (term.function)(&self.x).0 + slack;
        self.reaction += multiplier * term.slope;
        self.statement.inequalities.push(Box::new(move |x| {
            let (value, subgradient) = (term.function)(x);
            (unit * (value - limit), unit * subgradient)
        }));
    }

    /// An affine equality, which solvers see only through calls.
    pub fn equality(&mut self, row: Vector, multiplier: f64) {
        let level = row.dot(&self.x);
        self.reaction += multiplier * &row;
        self.statement.equalities.push(Box::new(move |x| (row.dot(x) - level, row.clone())));
    }

    /// f is `unit` times the sum of `term` and a linear function. The start is drawn.
    pub fn minimise(self, term: Term, unit: f64, dice: &mut Dice) -> Instance {
        let tilt = term.slope + self.reaction;
        let f = move |x: &Vector| {
            let (value, subgradient) = (term.function)(x);
            (unit * (value - tilt.dot(x)), unit * (subgradient - &tilt))
        };
        let (optimum, start) = (f(&self.x).0, 2.0 * dice.vector(self.x.len()));
        self.statement.minimise(f, &start).with_convexity(true).with_optimal_value(optimum)
    }

    /// f is `term`, and R is 1.
    pub fn prox(self, term: Term) -> Instance {
        let pull = term.slope + self.reaction;
        let optimum = (term.function)(&self.x).0 + 0.5 * pull.norm_squared();
        let mut instance = self.statement.minimise(term.function, &(&self.x + pull));
        instance.prox_parameter = 1.0;
        instance.with_convexity(true).with_solution(self.x.data.into()).with_optimal_value(optimum)
    }
}
