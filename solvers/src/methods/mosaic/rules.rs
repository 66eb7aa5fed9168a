//! The options, resolved for one run.

use proxhost_bundle::Sample;
use proxhost_plugin_api::Oracle;

use super::Options;
use super::capacity::{Capacity, MOST, SPARE};

/// The most numbers in one vector of each update.
const MOST_ENTRIES: usize = 20_000_000;

/// A part of the method that the option `without` can turn off, to measure what it is worth.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Matching,
    PieceUpdates,
    KinkUpdates,
    Downshift,
    Probes,
    CuspRule,
    Endgame,
    Fallback,
    Safeguard,
}

pub const PARTS: [(&str, Option<Part>); 10] = [
    ("nothing", None),
    ("matching", Some(Part::Matching)),
    ("piece-updates", Some(Part::PieceUpdates)),
    ("kink-updates", Some(Part::KinkUpdates)),
    ("downshift", Some(Part::Downshift)),
    ("probes", Some(Part::Probes)),
    ("cusp-rule", Some(Part::CuspRule)),
    ("endgame", Some(Part::Endgame)),
    ("fallback", Some(Part::Fallback)),
    ("safeguard", Some(Part::Safeguard)),
];

/// What all the descents of a run have in common.
#[derive(Clone, Copy)]
pub struct Rules {
    pub capacity: Capacity,
    pub updates: usize,
    /// Whether updates beyond that number go into a dense matrix, and so none is lost.
    pub is_metric_dense: bool,
    pub tolerance: f64,
    /// F at the start.
    pub first_objective: f64,
    without: Option<Part>,
}

impl Rules {
    pub fn new(oracle: &Oracle, options: &Options, start: &Sample) -> Self {
        let n = oracle.dimension();
        Self {
            capacity: Capacity::new(n, options.planes),
            updates: options
                .updates
                .unwrap_or(n.clamp(SPARE, MOST).min(MOST_ENTRIES / n.max(1)).max(5)),
            is_metric_dense: options.updates.is_none() && n <= MOST,
            tolerance: options.tolerance,
            first_objective: start.objective(),
            without: PARTS.iter().find(|part| part.0 == options.without).and_then(|part| part.1),
        }
    }

    pub fn uses(&self, part: Part) -> bool {
        self.without != Some(part)
    }

    /// The decrease that a claim of a minimum may leave.
    pub fn leeway(&self, lowest: f64) -> f64 {
        self.tolerance.max(1e-9) * (self.first_objective - lowest).min(lowest.abs().max(1.0))
    }

    /// A bend in F that is too slight to hint at another minimum, and may well be noise.
    pub fn trifle(&self, lowest: f64) -> f64 {
        1e-5 * (self.first_objective - lowest)
    }
}
