//! The inverse metric H, in full or as its latest updates.

use std::collections::VecDeque;

use proxhost_vector::{axpy, blend, dot, norm, scale};

use crate::shared::frame::Frame;

/// The BFGS updates of `size` times the identity.
pub struct Metric {
    size: f64,
    updates: Updates,
}

enum Updates {
    /// `H = size B B'`, which rounding can't make indefinite however ill-conditioned it gets.
    Full {
        frame: Frame,
        /// The last direction, in the frame's coordinates.
        heading: Vec<f64>,
        is_first: bool,
    },
    Latest {
        pairs: VecDeque<Pair>,
        capacity: usize,
    },
}

/// A step s and its change of gradient u.
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    /// `s'u`.
    rise: f64,
}

impl Metric {
    /// In full, unless `memory` limits the pairs kept.
    pub fn new(dimension: usize, memory: Option<usize>, size: f64) -> Self {
        let updates = match memory {
            Some(capacity) => Updates::Latest { pairs: VecDeque::new(), capacity },
            None => {
                let frame = Frame::identity(dimension);
                Updates::Full { frame, heading: Vec::new(), is_first: true }
            }
        };
        Self { size, updates }
    }

    /// `-H gradient`.
    pub fn direction(&mut self, gradient: &[f64]) -> Vec<f64> {
        self.direction_out(self.gradient_in(gradient))
    }

    /// To coordinates in which a full H is [`size`](Self::size) times the identity.
    pub fn gradient_in(&self, gradient: &[f64]) -> Vec<f64> {
        match &self.updates {
            Updates::Full { frame, .. } => frame.gradient_in(gradient),
            Updates::Latest { .. } => gradient.to_vec(),
        }
    }

    pub fn size(&self) -> f64 {
        self.size
    }

    /// `-H gradient`, of a gradient in those coordinates.
    pub fn direction_out(&mut self, gradient: Vec<f64>) -> Vec<f64> {
        match &mut self.updates {
            Updates::Full { frame, heading, .. } => {
                *heading = gradient;
                scale(-self.size, heading);
                frame.step_out(heading)
            }
            Updates::Latest { pairs, .. } => two_loops(pairs, self.size, &gradient),
        }
    }

    /// Learns that the gradient made this `change` over t times the last `direction`.
    pub fn update(&mut self, t: f64, mut direction: Vec<f64>, change: Vec<f64>) {
        let rise = t * dot(&direction, &change);
        let fitted_size = rise / norm(&change) / norm(&change);
        if !(f64::MIN_POSITIVE..f64::MAX).contains(&fitted_size) {
            return;
        }
        match &mut self.updates {
            Updates::Full { frame, heading, is_first } => {
                if std::mem::take(is_first) {
                    self.size = fitted_size;
                }
                let length = norm(heading);
                scale(1.0 / length, heading);
                let (step, mut slant) = (t * length, frame.gradient_in(&change));
                let along = rise / step;
                blend(-1.0 / along, &mut slant, (step / (self.size * along)).sqrt(), heading);
                frame.shear(heading, &slant);
            }
            Updates::Latest { pairs, capacity } => {
                self.size = fitted_size;
                if pairs.len() == *capacity {
                    pairs.pop_front();
                }
                scale(t, &mut direction);
                pairs.push_back(Pair { step: direction, change, rise });
            }
        }
    }
}

/// `-H gradient` by Nocedal's recursion.
fn two_loops(pairs: &VecDeque<Pair>, size: f64, gradient: &[f64]) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let mut shares = Vec::with_capacity(pairs.len());
    for pair in pairs.iter().rev() {
        let share = dot(&pair.step, &direction) / pair.rise;
        axpy(-share, &pair.change, &mut direction);
        shares.push(share);
    }
    scale(size, &mut direction);
    for (pair, share) in pairs.iter().zip(shares.iter().rev()) {
        axpy(share - dot(&pair.change, &direction) / pair.rise, &pair.step, &mut direction);
    }
    direction
}
