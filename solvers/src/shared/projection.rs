//! The nearest point that meets the linear rows and some cuts, which takes no call to find.

use proxhost_bundle::{Bundle, Sample, Side};
use proxhost_plugin_api::{Bounds, Constraints, Oracle, Stop};
use proxhost_qp::Subproblem;
use proxhost_vector::{axpy, dot_with_difference, norm};

/// Why a run ends that can't start on the rows.
pub const NOT_FINITE: &str =
    "f or a constraint is not finite at the nearest point that meets the linear rows";
/// The penalty on the largest distance from a halfspace, in each round, as a multiple of that distance.
const WEIGHTS: [f64; 4] = [1e6, 1e6, 1e9, 1e12];

/// The projection of `x` on the rows. If they are inconsistent it is where they are least violated, and
/// comes with the end of the run.
pub fn onto_rows(oracle: &Oracle, x: Vec<f64>) -> (Vec<f64>, Result<(), Stop>) {
    let Some(constraints) = oracle.constraints() else { return (x, Ok(())) };
    let violation = |x: &[f64]| constraints.violation(x, &[]);
    let mut x = Projection::new(oracle, constraints).of(x);
    if violation(&x) > constraints.feasibility {
        x = Projection { is_by_violation: true, ..Projection::new(oracle, constraints) }.of(x);
    }
    let least = violation(&x);
    let verdict = (least <= constraints.feasibility).then_some(()).ok_or_else(|| {
        Stop::gave_up(format!(
            "the problem is infeasible: no point violates the linear rows by less than {least:.1e}"
        ))
    });
    (x, verdict)
}

/// The points z with `normal'(z - x) <= room`.
struct Halfspace {
    normal: Vec<f64>,
    x: Vec<f64>,
    room: f64,
}

pub struct Projection<'a> {
    constraints: &'a Constraints,
    bounds: Option<&'a Bounds>,
    /// Whether rows that conflict are weighed as in a violation, and not by their distances.
    is_by_violation: bool,
    bundle: Bundle<()>,
    /// The subproblem has these first, and then the sides.
    cuts: Vec<Halfspace>,
    sides: Vec<Side>,
}

impl<'a> Projection<'a> {
    pub fn new(oracle: &Oracle<'a>, constraints: &'a Constraints) -> Self {
        let bounds = oracle.bounds();
        let mut bundle = Bundle::with_penalties(oracle.dimension(), bounds, 1);
        bundle.push(&vec![0.0; oracle.dimension()], ());
        Self {
            constraints,
            bounds,
            is_by_violation: false,
            bundle,
            cuts: Vec::new(),
            sides: Vec::new(),
        }
    }

    /// Also demands that `sign` times the cut be at most `-margin`.
    pub fn add_cut(&mut self, cut: &Sample, sign: f64, margin: f64) {
        let length = norm(&cut.gradient);
        if length.is_normal() {
            let normal: Vec<f64> = cut.gradient.iter().map(|entry| sign * entry / length).collect();
            self.bundle.parts_mut().1.push_halfspace(0, &normal);
            self.cuts.push(Halfspace {
                normal,
                x: cut.x.clone(),
                room: -(sign * cut.value + margin) / length,
            });
        }
    }

    /// Takes proximal steps on the largest excess, within the bounds.
    pub fn of(mut self, mut x: Vec<f64>) -> Vec<f64> {
        for weight in WEIGHTS {
            self.add_crossed_rows(&x);
            let excess = self.excess(&x);
            let Some(to) = self.step(&x, weight) else { break };
            if self.excess(&to) < excess {
                x = to;
            }
        }
        x
    }

    fn step(&mut self, x: &[f64], weight: f64) -> Option<Vec<f64>> {
        let lengths = self.sides.iter().map(|it| it.length(self.constraints));
        let shortest = lengths.filter(|it| it.is_normal()).fold(1.0, f64::min);
        let penalty =
            Some(weight * self.excess(x) / (shortest * shortest)).filter(|it| *it > 0.0)?;
        self.bundle.parts_mut().1.set_penalty(0, penalty);
        loop {
            let rooms: Vec<f64> = self.rooms(x, 0.5).collect();
            self.bundle.parts_mut().1.rooms_mut().copy_from_slice(&rooms);
            self.bundle.solve(Subproblem { x, weight: 1.0, shift: None }, |()| 0.0).ok()?;
            let mut to = x.to_vec();
            axpy(-1.0, self.bundle.aggregate(), &mut to);
            self.bounds.iter().for_each(|bounds| bounds.project(&mut to));
            if !self.add_crossed_rows(&to) {
                return Some(to);
            }
        }
    }

    fn add_crossed_rows(&mut self, x: &[f64]) -> bool {
        let crossed = Side::crossed(self.constraints, x, self.sides.iter().copied());
        for mut side in crossed.iter().copied() {
            if self.is_by_violation {
                side.factor = side.factor.signum() / side.level(self.constraints).abs().max(1.0);
            }
            self.bundle.parts_mut().1.push_halfspace(0, &side.normal(self.constraints, x.len()));
            self.sides.push(side);
        }
        !crossed.is_empty()
    }

    /// With this share of each row's slack.
    fn rooms(&self, x: &[f64], share: f64) -> impl Iterator<Item = f64> {
        let of_cuts =
            self.cuts.iter().map(|it| it.room - dot_with_difference(&it.normal, x, &it.x));
        let of_side =
            move |it: &Side| it.room(self.constraints, x) + share * it.slack(self.constraints, x);
        of_cuts.chain(self.sides.iter().map(of_side))
    }

    fn excess(&self, x: &[f64]) -> f64 {
        self.rooms(x, 1.0).map(|room| -room).fold(0.0, f64::max)
    }
}
