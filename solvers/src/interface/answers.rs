//! The latest answers of f, kept from run to run so that no point is paid for twice.

use std::collections::VecDeque;
use std::mem;

use proxhost_bundle::Point;

/// The most answers kept, and the most coordinates in all of them.
const MOST: usize = 500;
const MOST_COORDINATES: usize = 2_000_000;

#[derive(Clone, Default)]
pub struct Answers {
    /// The one used last comes last.
    points: VecDeque<Point>,
    /// Whether f has repeated an answer in this run, and so seems to be the same function.
    is_trusted: bool,
    /// Whether that is news.
    is_newly_trusted: bool,
    /// How many of the latest are of this run. To repeat one of those shows nothing.
    fresh: usize,
}

impl Answers {
    pub fn begin_run(&mut self) {
        (self.is_trusted, self.is_newly_trusted, self.fresh) = (false, false, 0);
    }

    /// All but the latest, if that has just shown that they can be relied on.
    pub fn newly_trusted(&mut self) -> impl Iterator<Item = &Point> {
        let is_news = mem::take(&mut self.is_newly_trusted);
        self.points.iter().take(if is_news { self.points.len().saturating_sub(1) } else { 0 })
    }

    pub fn recall(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let place = self.find(x).filter(|_| self.is_trusted)?;
        let known = self.points.remove(place)?;
        let f = known.value;
        subgradient.copy_from_slice(&known.gradient);
        self.points.push_back(known);
        Some(f)
    }

    /// Takes in a new answer. One that contradicts an old one voids them all.
    pub fn note(&mut self, x: &[f64], f: f64, subgradient: &[f64]) {
        if let Some(place) = self.find(x) {
            let known = &self.points[place];
            if known.value != f || known.gradient != subgradient {
                self.points.clear();
            }
            self.is_trusted = place + self.fresh < self.points.len();
            self.is_newly_trusted = self.is_trusted;
        }
        let capacity = (4 * x.len() + 20).min(MOST_COORDINATES / x.len()).min(MOST);
        self.points.push_back(Point::new(x.to_vec(), f, subgradient.to_vec()));
        self.points.drain(..self.points.len().saturating_sub(capacity));
        self.fresh += 1;
    }

    fn find(&self, x: &[f64]) -> Option<usize> {
        self.points.iter().rposition(|point| point.x == x)
    }
}
