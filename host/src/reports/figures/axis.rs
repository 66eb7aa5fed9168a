//! Scales and their ticks.

use libm::{exp10, log10, pow};
use proxhost_plugin_api::Value;

/// Values are held within this factor of 1, so that no difference or quotient overflows.
const EXTREME: f64 = 1e300;
const MOST_INTERVALS: f64 = 9.0;

pub struct Axis {
    pub label: &'static str,
    pub ticks: Vec<Tick>,
    pub is_log: bool,
    /// The ends; of a log axis, their logarithms.
    low: f64,
    high: f64,
}

pub struct Tick {
    pub value: f64,
    pub text: String,
    /// To be raised after the text.
    pub exponent: Option<String>,
}

impl Axis {
    /// Covers zero and `values`, and ends on a tick.
    pub fn linear(label: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values.into_iter().chain([0.0])).unwrap_or_default();
        let high = if high - low < 1.0 / EXTREME { 1.0 } else { high };
        Self::in_steps(label, low, high, round_step(high - low))
    }

    /// From zero to `most`, with ticks at whole numbers.
    pub fn counting(label: &'static str, most: usize) -> Self {
        let high = most.max(1) as f64;
        Self::in_steps(label, 0.0, high, round_step(high).max(1.0))
    }

    fn in_steps(label: &'static str, low: f64, high: f64, step: f64) -> Self {
        let (first, last) = ((low / step).ceil(), (high / step - 1e-9).ceil());
        let ticks = (first as i32..=last as i32).map(|index| Tick::plain(f64::from(index) * step));
        Self { label, ticks: ticks.collect(), is_log: false, low, high: last * step }
    }

    /// Covers the positive `values`, with ticks at powers of ten.
    pub fn decades(label: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let mut axis = Self::powers(label, 10.0, values);
        if axis.low < -3.5 || axis.high > 4.5 {
            for tick in &mut axis.ticks {
                tick.text = "10".to_owned();
                tick.exponent = Some(with_minus(log10(tick.value).round() as i32));
            }
        }
        axis
    }

    /// Covers 1 and the ratios above it, with ticks at powers of two.
    pub fn doublings(label: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        // The margin shows the level after the last step.
        Self::powers(label, 2.0, values.into_iter().map(|ratio| ratio * 1.1).chain([1.0]))
    }

    fn powers(label: &'static str, base: f64, values: impl IntoIterator<Item = f64>) -> Self {
        let positive = values.into_iter().filter(|value| *value > 0.0);
        let (least, most) = extent(positive).unwrap_or((1.0, 1.0));
        let [least, most] =
            [least, most].map(|value| log10(value.max(1.0 / EXTREME)) / log10(base));
        let low = (least + 1e-9).floor();
        // A wide axis has ticks enough without one at its start.
        let low = if most - least > 2.0 { low.max(least - 0.3) } else { low };
        let high = most.max(low + 1.0);
        let stride = round_step(high - low).max(1.0) as i32;
        let exponents =
            (low.ceil() as i32..=(high + 1e-9).floor() as i32).filter(|n| n % stride == 0);
        let ticks = exponents.map(|exponent| Tick::plain(pow(base, exponent.into()))).collect();
        Self { label, ticks, is_log: true, low: low * log10(base), high: high * log10(base) }
    }

    /// Where `value` lies, from 0 to 1. What lies beyond an end is put there.
    pub fn place(&self, value: f64) -> f64 {
        let value = if self.is_log { log10(value.max(0.0)) } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    pub fn value_at(&self, place: f64) -> f64 {
        let value = self.low + place * (self.high - self.low);
        if self.is_log { exp10(value) } else { value }
    }
}

impl Tick {
    fn plain(value: f64) -> Self {
        // Ten digits hide the rounding in a product such as 3 * 0.2.
        let rounded = format!("{value:.9e}").parse().unwrap_or(value);
        let is_long = (1e6..1e9).contains(&value) && rounded % 1e4 == 0.0;
        let text = if is_long { format!("{rounded:e}") } else { Value::Real(rounded).to_string() };
        Self { value, text: with_minus(text), exponent: None }
    }
}

fn with_minus(number: impl ToString) -> String {
    number.to_string().replace('-', "−")
}

/// The least and the greatest.
fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let values = values.into_iter().map(|value| value.clamp(-EXTREME, EXTREME));
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The least of 1, 2 or 5 times a power of ten that cuts `span` into few enough intervals.
fn round_step(span: f64) -> f64 {
    let least = span / MOST_INTERVALS;
    let power = exp10(log10(least).floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
    steps.find(|step| *step >= least).unwrap_or(10.0 * power)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(axis: Axis) -> String {
        axis.ticks.into_iter().map(|tick| tick.text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(texts(Axis::linear("", [1.0])), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(texts(Axis::linear("", [-2.5, 9.0])), "−2 0 2 4 6 8 10");
        assert_eq!(texts(Axis::counting("", 1)), "0 1");
        assert_eq!(texts(Axis::decades("", [0.015, 1000.0])), "0.01 0.1 1 10 100 1000");
        assert_eq!(texts(Axis::doublings("", [9.0])), "1 2 4 8");
    }

    #[test]
    fn any_values_get_a_place_and_a_few_ticks() {
        let values = [f64::NEG_INFINITY, -3.0, -1e-17, 0.0, 5e-324, 1e-299, 1.0, 1e18, f64::MAX];
        for pair in values.iter().flat_map(|&a| values.map(|b| [a, b])) {
            for axis in [Axis::linear("", pair), Axis::decades("", pair)] {
                assert!((2..=10).contains(&axis.ticks.len()), "{pair:?}");
                assert!(values.iter().all(|&value| (0.0..=1.0).contains(&axis.place(value))));
            }
        }
    }
}
