//! What several methods share.

pub mod frame;
pub mod history;
pub mod normal;
pub mod penalty;
pub mod projection;
pub mod quasi_newton;
pub mod r_algorithm;
pub mod redistributed;
pub mod search_options;
pub mod variable_metric;
