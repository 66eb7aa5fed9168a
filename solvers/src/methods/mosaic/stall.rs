//! Whether a descent is converging, or *crawling*: gaining in one window of steps over a tenth of
//! what it gained in the window before.

/// A window has this many steps for each dimension.
const STEPS: usize = 5;
/// A window that gains more than this share of the one before is not closing in.
const SLOW: f64 = 0.1;

/// The steps in a first window.
pub fn window(dimension: usize) -> usize {
    STEPS * (dimension + 3)
}

/// The decrease in F over each of the last two windows of steps.
pub struct StallDetector {
    length: usize,
    steps: usize,
    /// F when this window began.
    mark: f64,
    gains: [f64; 2],
}

impl StallDetector {
    pub fn new(dimension: usize, objective: f64) -> Self {
        Self::of_length(window(dimension), objective)
    }

    /// With windows of this many steps for each dimension.
    pub fn with_steps(steps: usize, dimension: usize, objective: f64) -> Self {
        Self::of_length(steps * (dimension + 3), objective)
    }

    /// Starts the count again, with windows twice as long.
    pub fn lengthen(&mut self, objective: f64) {
        *self = Self::of_length(2 * self.length, objective);
    }

    fn of_length(length: usize, objective: f64) -> Self {
        Self { length, steps: 0, mark: objective, gains: [f64::INFINITY; 2] }
    }

    pub fn count(&mut self, objective: f64) {
        self.steps += 1;
        if self.steps == self.length {
            self.gains = [self.gains[1], self.mark - objective];
            (self.steps, self.mark) = (0, objective);
        }
    }

    /// The decrease for each step of the last window.
    pub fn pace(&self) -> f64 {
        self.gains[1] / self.length as f64
    }

    pub fn is_slow(&self) -> bool {
        let [earlier, later] = self.gains;
        self.steps == 0 && earlier.is_finite() && (later == 0.0 || later > SLOW * earlier)
    }
}
