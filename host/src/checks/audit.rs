//! Looks for contradictions among the calls that a solver makes anyway, at no cost in calls.

use proxhost_vector::{distance, dot_with_difference, is_finite, squared_distance};

use crate::record::{Call, Claims};

/// Generous bounds on the relative error of a value, in each precision.
const SINGLE: f64 = 1e-5;
const DOUBLE: f64 = 1e-8;
/// Where f and x are both zero, the terms that cancel in f don't show. So each coordinate counts as
/// this large at least.
const LEAST_SIZE: f64 = 1e-4;
/// From here up, a value stands for "outside the domain".
const HUGE: f64 = 1e15;
/// The shortest steps testify, since over a long one a nonconvex f may do anything.
const WITNESSES: usize = 8;
const QUORUM: usize = 3;
/// How long a short step may be, as a share of the longest.
const SHORT: f64 = 0.02;

/// Compares each call with the one before it, and with the best.
#[derive(Default)]
pub struct Audit {
    previous: Option<Call>,
    /// The size of f at the start. Terms so large may cancel in any later value.
    start_size: f64,
    longest_step: f64,
    shortest_steps: Vec<Step>,
    not_convex: Option<String>,
}

/// A step over which the gradient hardly changes, so that it foretells the change in f.
struct Step {
    calls: [usize; 2],
    length: f64,
    change: f64,
    foretold: f64,
}

impl Step {
    fn is_contradiction(&self) -> bool {
        (self.change - self.foretold).abs() > 0.1 * self.change.abs().max(self.foretold.abs())
    }
}

impl Audit {
    pub fn see(&mut self, call: &Call, best: Option<&Call>, claims: &Claims) {
        if !is_usable(call) {
            return;
        }
        let previous = self.previous.replace(call.clone());
        let Some(previous) = previous else {
            self.start_size = call.answer.f.abs();
            return;
        };
        let best = best.filter(|best| best.number != previous.number && is_usable(best));
        for other in best.into_iter().chain([&previous]) {
            self.compare(other, call, claims);
        }
    }

    /// What is wrong with the function, if the calls show anything.
    pub fn complaint(&self) -> Option<String> {
        let short =
            || self.shortest_steps.iter().filter(|it| it.length <= SHORT * self.longest_step);
        let against: Vec<_> = short().filter(|step| step.is_contradiction()).collect();
        if against.len() < QUORUM || 4 * against.len() < 3 * short().count() {
            return self.not_convex.clone();
        }
        let Step { calls: [from, to], change, foretold, .. } = against.last()?;
        Some(format!(
            "the values and the gradients of f disagree. From call {from} to call {to}, f changed by \
             {change:.3e} where its gradients give {foretold:.3e}. A gradient is wrong, or f is noisy \
             or rough at that scale"
        ))
    }

    fn compare(&mut self, from: &Call, to: &Call, claims: &Claims) {
        let change = to.answer.f - from.answer.f;
        let [early, late] =
            [from, to].map(|it| dot_with_difference(&it.answer.subgradient, &to.x, &from.x));
        let terms = 0.1 * self.start_size + size(from, to) + size(to, from);

        let bend = 0.5 * claims.prox_parameter * squared_distance(&to.x, &from.x);
        let excess = (early - change).max(change - late) - bend;
        if claims.convex && self.not_convex.is_none() && excess > SINGLE * terms {
            self.not_convex = Some(format!(
                "the family or --weak-convexity says that F is convex, but its values and gradients \
                 disagree with that. Of calls {} and {}, one's cut lies {excess:.3e} above \
                 the other's value. A gradient is wrong, or F is noisy or not convex",
                from.number, to.number
            ));
        }

        let (length, foretold) = (distance(&to.x, &from.x), 0.5 * (early + late));
        self.longest_step = self.longest_step.max(length);
        let signal = change.abs().max(foretold.abs());
        let is_single =
            [from, to].iter().all(|call| f64::from(call.answer.f as f32) == call.answer.f);
        let rounding = terms * if is_single { SINGLE } else { DOUBLE };
        if signal > rounding
            && distance(&to.answer.subgradient, &from.answer.subgradient) * length < 0.03 * signal
        {
            let step = Step { calls: [from.number, to.number], length, change, foretold };
            let place = self.shortest_steps.partition_point(|kept| kept.length <= length);
            self.shortest_steps.insert(place, step);
            self.shortest_steps.truncate(WITNESSES);
        }
    }
}

fn is_usable(call: &Call) -> bool {
    call.answer.f.abs() < HUGE && is_finite(&call.answer.subgradient)
}

/// The size of the terms in a call's cut, there and at another point.
fn size(call: &Call, other: &Call) -> f64 {
    let reach = call.x.iter().zip(&other.x).map(|(a, b)| a.abs().max(b.abs()).max(LEAST_SIZE));
    call.answer.f.abs() + reach.zip(&call.answer.subgradient).map(|(x, g)| x * g.abs()).sum::<f64>()
}
