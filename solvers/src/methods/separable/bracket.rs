//! The search along one coordinate, for the point where the slope of F changes its sign.

use super::coordinate::Coordinate;

/// Points this near, as a share of the center or of 1, are not told apart. A float can hold it.
const NEGLIGIBLE: f64 = 1e-30;
/// No search goes further than this multiple of the center or of 1.
pub const FAR: f64 = 1e100;
/// A secant step is a success if it divides the slope of F by this.
const PROGRESS: f64 = 4.0;

/// A point, and the slope of f there. One without a slope only limits the search.
#[derive(Clone, Copy)]
pub struct End {
    pub x: f64,
    pub slope: f64,
}

impl End {
    const fn limit(x: f64) -> Self {
        Self { x, slope: f64::NAN }
    }

    pub fn is_known(&self) -> bool {
        !self.slope.is_nan()
    }

    /// The slope of F.
    pub fn residual(&self, at: Coordinate) -> f64 {
        self.slope + at.pull(self.x)
    }

    pub fn is_stationary(&self, at: Coordinate) -> bool {
        let terms = self.slope.abs() + at.pull(self.x).abs();
        terms.is_finite() && self.residual(at).abs() <= f64::EPSILON * terms
    }
}

/// F falls at `below`, and rises at `above`. At least one of them is known.
#[derive(Clone, Copy)]
pub struct Bracket {
    pub below: End,
    pub above: End,
    /// The size of the first slope. Terms so large may cancel in any later one.
    first_size: f32,
    /// The secant steps that have failed in a row, and the bisections that are due for that.
    failures: u8,
    bisections: u8,
    tries_secant: bool,
}

impl Bracket {
    /// With the first point to try.
    pub fn new(start: End, at: Coordinate) -> (Self, Option<f64>) {
        let mut bracket = Self {
            below: End::limit(f64::NEG_INFINITY),
            above: End::limit(f64::INFINITY),
            first_size: start.slope.abs().min(f32::MAX.into()) as f32,
            failures: 0,
            bisections: 0,
            tries_secant: false,
        };
        let trial = bracket.narrow(start, at);
        (bracket, trial)
    }

    /// The size of the terms behind a slope.
    pub fn terms(&self, end: End, at: Coordinate) -> f64 {
        let slope = if end.slope.is_finite() { end.slope.abs() } else { 0.0 };
        f64::from(self.first_size) + slope + at.r * end.x.abs()
    }

    /// By how much a slope is out of order with those known, as a share of its terms.
    pub fn disorder(&self, new: End, at: Coordinate) -> f64 {
        let against = |end: End| {
            let rise = new.slope - end.slope;
            if new.x == end.x { rise.abs() } else { rise * (end.x - new.x).signum() }
        };
        let disorder = against(self.below).max(against(self.above));
        if disorder > 0.0 { disorder / self.terms(new, at) } else { 0.0 }
    }

    /// A convex f is finite between points where it is.
    pub fn may_be_outside(&self, x: f64) -> bool {
        self.is_new(x) && self.is_one_sided()
    }

    fn is_one_sided(&self) -> bool {
        !(self.below.is_known() && self.above.is_known())
    }

    /// Of a search that is over: whether it has found a minimum, and not just a limit.
    pub fn is_resolved(&self, at: Coordinate) -> bool {
        let ([low, high], best) = (self.interval(at), self.best(at));
        let resolution = negligible(at).max(4.0 * f64::EPSILON * best.x.abs());
        high - low <= resolution || best.is_stationary(at)
    }

    pub fn is_new(&self, x: f64) -> bool {
        self.below.x < x && x < self.above.x
    }

    /// Takes in a new point, and gives the next one to try, unless the search is over.
    pub fn narrow(&mut self, new: End, at: Coordinate) -> Option<f64> {
        let residual = new.residual(at);
        let is_above = if residual == 0.0 { self.below.is_known() } else { residual > 0.0 };
        let side = if is_above { &mut self.above } else { &mut self.below };
        let replaced = std::mem::replace(side, new);
        let opposite = if is_above { self.below } else { self.above };
        if std::mem::take(&mut self.tries_secant) {
            let least = replaced.residual(at).abs().min(opposite.residual(at).abs());
            let has_failed = PROGRESS * residual.abs() > least;
            self.failures = if has_failed { self.failures.saturating_add(1) } else { 0 };
            self.bisections = self.failures;
        }
        // Two points on one side find a linear piece's root exactly. At a kink their secant leaves
        // the bracket, and so costs no call.
        let is_apart = replaced.is_known() && (replaced.x - new.x).abs() > negligible(at);
        self.next(new, if is_apart { replaced } else { opposite }, at)
    }

    /// Keeps later trials short of `x`, where f is taken not to be finite, and gives the next one.
    pub fn exclude(&mut self, x: f64, at: Coordinate) -> Option<f64> {
        *(if self.below.is_known() { &mut self.above } else { &mut self.below }) = End::limit(x);
        self.tries_secant = false;
        self.next(self.best(at), End::limit(x), at)
    }

    pub fn forget_limits(&mut self) {
        for (end, x) in [(&mut self.below, f64::NEG_INFINITY), (&mut self.above, f64::INFINITY)] {
            if !end.is_known() {
                *end = End::limit(x);
            }
        }
    }

    /// Where a minimum is proved to be. Since f's slope only rises, each end gives both sides.
    pub fn interval(&self, at: Coordinate) -> [f64; 2] {
        if let Some(end) = [self.below, self.above].iter().find(|it| it.residual(at) == 0.0) {
            return [end.x; 2];
        }
        let known = |end: End| if end.is_known() { end.x } else { f64::NAN };
        let low = at.lower.max(known(self.below)).max(at.step(self.above.slope));
        let high = at.upper.min(known(self.above)).min(at.step(self.below.slope));
        [low.min(at.upper), high.max(at.lower)]
    }

    /// The end to answer with. Of two that can't be told apart it is the rounder, as a kink would be.
    pub fn best(&self, at: Coordinate) -> End {
        let (below, above) = (self.below, self.above);
        let roundness = |end: End| (end.slope.is_finite(), end.x.abs().to_bits().trailing_zeros());
        let is_below = if self.is_one_sided() {
            below.is_known()
        } else if above.x <= below.x.next_up().max(below.x + negligible(at)) {
            roundness(below) > roundness(above)
        } else {
            let [low, high] = self.interval(at);
            (high - below.x, -below.residual(at)) < (above.x - low, above.residual(at))
        };
        if is_below { below } else { above }
    }

    fn next(&mut self, latest: End, partner: End, at: Coordinate) -> Option<f64> {
        if self.above.x - self.below.x <= negligible(at) || latest.is_stationary(at) {
            return None;
        }
        let ([low, high], far) = (self.interval(at), FAR * at.center.abs().clamp(1.0, FAR * FAR));
        let (low, high) = (low.max(self.below.x).max(-far), high.min(self.above.x).min(far));
        let bracket = *self;
        let trial =
            |x: f64| Some(x.min(high).max(low)).filter(|it| !x.is_nan() && bracket.is_new(*it));
        // Zero is tried, and then the point beside it that shows whether it is a kink.
        if low <= 0.0
            && 0.0 <= high
            && let Some(x) = trial(0.0).or(trial(negligible(at).copysign(low + high)))
        {
            return Some(x);
        }
        let downhill = -latest.residual(at).signum();
        if self.is_one_sided()
            && let Some(x) = trial(beyond_minimum(latest, partner, at))
        {
            return Some(x);
        }
        if self.bisections > 0 {
            self.bisections -= 1;
        } else {
            let root = secant_root(latest, partner, at);
            // A root within rounding of the latest point is tested from its other side.
            let least_step = latest.x + downhill * 2.0 * f64::EPSILON * latest.x.abs();
            let is_near = (root - latest.x).abs() < (least_step - latest.x).abs();
            if let Some(x) = trial(if is_near { least_step } else { root }) {
                self.tries_secant = true;
                return Some(x);
            }
        }
        [middle(low, high), low, high].into_iter().find_map(trial)
    }
}

/// A point that is beyond the minimum, or without a proximal term may be.
fn beyond_minimum(latest: End, earlier: End, at: Coordinate) -> f64 {
    if at.r > 0.0 && latest.slope.is_finite() {
        return at.step(latest.slope);
    }
    let last_step = if earlier.is_known() { (latest.x - earlier.x).abs() } else { 0.0 };
    latest.x - (latest.x.abs().max(1.0) + 8.0 * last_step).copysign(latest.residual(at))
}

fn negligible(at: Coordinate) -> f64 {
    NEGLIGIBLE * if at.center == 0.0 { 1.0 } else { at.center.abs().clamp(1e-270, 1.0) }
}

/// It is NaN unless both slopes are finite.
fn secant_root(a: End, b: End, at: Coordinate) -> f64 {
    let rise = a.residual(at) - b.residual(at);
    if rise.is_finite() { a.x - a.residual(at) * ((a.x - b.x) / rise) } else { f64::NAN }
}

/// Of an interval on one side of zero. A wide one is halved in its exponent.
fn middle(low: f64, high: f64) -> f64 {
    let (near, far) = (low.abs().min(high.abs()), low.abs().max(high.abs()));
    if far <= 4.0 * near {
        return low + 0.5 * (high - low);
    }
    (near.sqrt() * far.sqrt()).copysign(low + high)
}
