use crate::suite::{Measure, StatedTerms};

/// What the command line changes in a suite.
#[derive(Debug, Default)]
pub struct Overrides {
    /// As typed, for the record.
    pub command: String,
    /// Names or labels. Empty keeps all.
    pub solvers: Vec<String>,
    /// Options for those solvers. A key that is repeated makes a list.
    pub options: Vec<(String, String)>,
    /// Empty keeps all.
    pub families: Vec<String>,
    /// Whether the user's own families join in, so that a new one is seen at once.
    pub welcome_new_families: bool,
    pub budget: Option<usize>,
    pub seed: Option<u64>,
    pub instances: Option<usize>,
    pub disguise: bool,
    pub measure: Option<Measure>,
    pub terms: StatedTerms,
    pub penalty: Option<f64>,
}
