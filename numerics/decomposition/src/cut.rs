//! A cut of one part.

use std::sync::Arc;

use proxhost_plugin_api::Part;

/// Beyond this, sums come close to overflow.
const HUGE: f64 = 1e140;

#[derive(Clone, Debug)]
pub struct Cut {
    /// The point of its call, which all parts share.
    pub origin: Arc<[f64]>,
    pub value: f64,
    /// Its entries by rising column.
    pub slope: Vec<(usize, f64)>,
    /// The size of the terms behind the value.
    pub size: f64,
    pub call: Option<usize>,
    pub primal: Vec<f64>,
    /// Its linearisation error at the stability center.
    pub error: f64,
    /// Its weight in the latest master problem, and those in a row in which it had none.
    pub weight: f64,
    pub idle: usize,
}

/// A cut as seen from another point.
#[derive(Clone, Copy)]
pub struct View {
    /// The linearisation error there.
    pub error: f64,
    /// The size of the cut's terms there.
    pub size: f64,
    /// The most that this arithmetic is off.
    pub rounding: f64,
}

impl Cut {
    pub fn new(
        origin: &Arc<[f64]>,
        part: Part<'_>,
        call: Option<usize>,
        primal: Option<&[f64]>,
    ) -> Option<Self> {
        let entries = part.columns.iter().copied().zip(part.entries.iter().copied());
        let slope = merged(entries.collect());
        let term = |&(i, entry): &(usize, f64)| Some((entry * origin.get(i)?).abs());
        let size = part.value.abs() + slope.iter().map(term).sum::<Option<f64>>()?;
        (size < HUGE && slope.iter().all(|(_, entry)| entry.abs() < HUGE)).then(|| Self {
            origin: Arc::clone(origin),
            value: part.value,
            slope,
            size,
            call,
            primal: primal.unwrap_or_default().to_vec(),
            error: 0.0,
            weight: 0.0,
            idle: 0,
        })
    }

    pub fn product(&self, step: &[f64]) -> f64 {
        self.slope.iter().map(|&(i, entry)| entry * step[i]).sum()
    }

    /// From `x`, where the part has this value.
    pub fn view(&self, x: &[f64], value: f64) -> View {
        let terms = self.slope.iter().map(|&(i, entry)| entry * (x[i] - self.origin[i]));
        let (change, span) = terms.fold((0.0, 0.0), |(sum, span), it| (sum + it, span + it.abs()));
        let rise = value - self.value;
        let rounding = (self.slope.len() + 4) as f64 * f64::EPSILON * (rise.abs() + span);
        View { error: rise - change, size: self.size + span, rounding }
    }

    /// Whether the two have one slope, up to rounding.
    pub fn is_parallel(&self, other: &Self) -> bool {
        let agree = |(a, b): (&(usize, f64), &(usize, f64))| a.0 == b.0 && is_rounding(a.1, b.1);
        self.slope.len() == other.slope.len() && self.slope.iter().zip(&other.slope).all(agree)
    }

    /// Its slope less the other's.
    pub fn difference(&self, other: &Self) -> Vec<(usize, f64)> {
        let negated = other.slope.iter().map(|&(i, entry)| (i, -entry));
        merged(self.slope.iter().copied().chain(negated).collect())
    }
}

fn is_rounding(a: f64, b: f64) -> bool {
    (a - b).abs() <= 8.0 * f64::EPSILON * a.abs()
}

/// By rising column, with one entry for each and none that is zero.
fn merged(mut entries: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
    entries.sort_by_key(|(column, _)| *column);
    entries.dedup_by(|later, earlier| {
        let is_repeated = later.0 == earlier.0;
        earlier.1 += if is_repeated { later.1 } else { 0.0 };
        is_repeated
    });
    entries.retain(|(_, entry)| *entry != 0.0);
    entries
}
