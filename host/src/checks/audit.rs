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
    /// Of f, and then of each inequality and equality.
    accounts: Vec<Account>,
}

/// What the calls have shown of one function.
#[derive(Default)]
struct Account {
    name: String,
    /// What is said to be convex, and the R in that.
    convex: Option<(String, f64)>,
    /// Whether that claim goes both ways, as for an equality.
    is_affine: bool,
    /// Its size at the start. Terms so large may cancel in any later value.
    start_size: f64,
    longest_step: f64,
    shortest_steps: Vec<Step>,
    not_convex: Option<String>,
}

/// One function's part of a call.
#[derive(Clone, Copy)]
struct Cut<'a> {
    number: usize,
    x: &'a [f64],
    value: f64,
    subgradient: &'a [f64],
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
            let open = |(index, cut): (usize, Cut)| Account::open(index, cut.value, claims);
            self.accounts = cuts(call).enumerate().map(open).collect();
            return;
        };
        let best = best.filter(|best| best.number != previous.number && is_usable(best));
        for other in best.into_iter().chain([&previous]) {
            let pairs = cuts(other).zip(cuts(call));
            self.accounts.iter_mut().zip(pairs).for_each(|(it, (from, to))| it.compare(from, to));
        }
    }

    /// What is wrong with the first function of which the calls show anything.
    pub fn complaint(&self) -> Option<String> {
        self.accounts.iter().find_map(Account::complaint)
    }
}

impl Account {
    fn open(index: usize, start_value: f64, claims: &Claims) -> Self {
        let (name, convex) = match index.checked_sub(1) {
            None => ("f".to_owned(), ("F".to_owned(), claims.prox_parameter)),
            Some(index) => (claims.constraints.name(index), (claims.constraints.name(index), 0.0)),
        };
        let convex = claims.convex.then_some(convex);
        let is_affine = index > claims.constraints.inequalities;
        Self { name, convex, is_affine, start_size: start_value.abs(), ..Self::default() }
    }

    fn complaint(&self) -> Option<String> {
        let short =
            || self.shortest_steps.iter().filter(|it| it.length <= SHORT * self.longest_step);
        let against: Vec<_> = short().filter(|step| step.is_contradiction()).collect();
        if against.len() < QUORUM || 4 * against.len() < 3 * short().count() {
            return self.not_convex.clone();
        }
        let Step { calls: [from, to], change, foretold, .. } = against.last()?;
        let name = &self.name;
        Some(format!(
            "the values and the gradients of {name} disagree. From call {from} to call {to}, {name} \
             changed by {change:.3e} where its gradients give {foretold:.3e}. A gradient is wrong, or \
             {name} is noisy or rough at that scale"
        ))
    }

    fn compare(&mut self, from: Cut, to: Cut) {
        let change = to.value - from.value;
        let [early, late] = [from, to].map(|it| dot_with_difference(it.subgradient, to.x, from.x));
        let terms = 0.1 * self.start_size + size(from, to) + size(to, from);

        if let (Some((name, prox_parameter)), None) = (&self.convex, &self.not_convex) {
            let bend = 0.5 * prox_parameter * squared_distance(to.x, from.x);
            let [first, second] = [early - change, change - late];
            let (shape, side, excess) = if self.is_affine {
                ("affine", "off", first.abs().max(second.abs()))
            } else {
                ("convex", "above", first.max(second) - bend)
            };
            self.not_convex = (excess > SINGLE * terms).then(|| format!(
                "the family or --weak-convexity says that {name} is {shape}, but its values and \
                 gradients disagree with that. Of calls {} and {}, one's cut lies {excess:.3e} {side} \
                 the other's value. A gradient is wrong, or {name} is noisy or not {shape}",
                from.number, to.number
            ));
        }

        let (length, foretold) = (distance(to.x, from.x), 0.5 * (early + late));
        self.longest_step = self.longest_step.max(length);
        let signal = change.abs().max(foretold.abs());
        let is_single = [from, to].iter().all(|cut| f64::from(cut.value as f32) == cut.value);
        let rounding = terms * if is_single { SINGLE } else { DOUBLE };
        if signal > rounding && distance(to.subgradient, from.subgradient) * length < 0.03 * signal
        {
            let step = Step { calls: [from.number, to.number], length, change, foretold };
            let place = self.shortest_steps.partition_point(|kept| kept.length <= length);
            self.shortest_steps.insert(place, step);
            self.shortest_steps.truncate(WITNESSES);
        }
    }
}

fn cuts(Call { number, x, answer, .. }: &Call) -> impl Iterator<Item = Cut<'_>> {
    let all = [(answer.f, &answer.subgradient[..])].into_iter().chain(answer.constraint_cuts());
    all.map(|(value, subgradient)| Cut { number: *number, x, value, subgradient })
}

fn is_usable(call: &Call) -> bool {
    cuts(call).all(|cut| cut.value.abs() < HUGE && is_finite(cut.subgradient))
}

/// The size of the terms in a cut, at its own point and at another's.
fn size(cut: Cut, other: Cut) -> f64 {
    let reach = cut.x.iter().zip(other.x).map(|(a, b)| a.abs().max(b.abs()).max(LEAST_SIZE));
    cut.value.abs() + reach.zip(cut.subgradient).map(|(x, g)| x * g.abs()).sum::<f64>()
}
