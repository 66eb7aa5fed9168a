//! The center and its bundle.

use proxhost_bundle::{Bundle, Cut, Point};
use proxhost_plugin_api::{Bounds, Stop};
use proxhost_qp::Bound;
use proxhost_vector::{dot, squared_norm};

use super::direction::Direction;

/// A search adds at most this many cuts.
const ROOM: usize = 2;

pub struct Memory<'a> {
    center: Point,
    bundle: Bundle<Cut>,
    /// Which cut is the center's. It always stays, so that any epsilon is feasible.
    own_cut: usize,
    bounds: &'a Bounds,
    gamma: f64,
    capacity: usize,
    /// The last multiplier above zero.
    multiplier: Option<f64>,
}

impl<'a> Memory<'a> {
    pub fn new(center: Point, bounds: &'a Bounds, gamma: f64, capacity: usize) -> Self {
        Self {
            bundle: Bundle::about(&center, Some(bounds)),
            center,
            own_cut: 0,
            bounds,
            gamma,
            capacity,
            multiplier: None,
        }
    }

    pub fn center(&self) -> &Point {
        &self.center
    }

    /// The best direction that doesn't leave the box at once.
    pub fn direction(&mut self, epsilon: f64) -> Result<Direction, Stop> {
        let guess =
            self.multiplier.unwrap_or_else(|| squared_norm(&self.center.gradient) / epsilon);
        let direction =
            Direction::find(&mut self.bundle, &self.center.x, self.gamma, epsilon, guess)?;
        self.multiplier = Some(direction.multiplier).filter(|u| *u > 0.0).or(self.multiplier);
        Ok(direction)
    }

    pub fn active_bounds(&self) -> impl Iterator<Item = Bound> {
        self.bundle.active_bounds().map(|(bound, _)| bound)
    }

    /// A full bundle keeps its active cuts or, if those are too many, only their aggregate.
    pub fn make_room(&mut self, direction: &Direction) {
        if self.bundle.cuts().len() + ROOM <= self.capacity {
            return;
        }
        let own_cut = self.own_cut;
        let is_kept = |j: usize| j == own_cut || direction.shares[j] > 0.0;
        if (0..direction.shares.len()).filter(|&j| is_kept(j)).count() + ROOM <= self.capacity {
            self.own_cut = (0..own_cut).filter(|&j| is_kept(j)).count();
            self.bundle.retain(is_kept);
        } else {
            let distances: Vec<f64> = self.bundle.cuts().iter().map(|cut| cut.distance).collect();
            let error = direction.mean_weight - direction.bound_weight;
            let cut = Cut { error, distance: dot(&distances, &direction.shares) };
            let gradient = self.bundle.combine(&direction.shares);
            (self.bundle, self.own_cut) = (Bundle::about(&self.center, Some(self.bounds)), 0);
            self.bundle.push(&gradient, cut);
        }
    }

    pub fn learn(&mut self, trial: &Point) {
        self.bundle.push(&trial.gradient, Cut::between(&self.center, trial));
    }

    pub fn move_to(&mut self, point: Point) {
        self.bundle.recenter(&self.center, &point);
        // This is the method's defence against nonconvexity.
        self.bundle.parts_mut().0.iter_mut().for_each(|cut| cut.error = cut.error.abs());
        self.own_cut = self.bundle.cuts().len();
        self.bundle.push(&point.gradient, Cut::default());
        self.center = point;
    }
}
