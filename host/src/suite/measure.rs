use serde::{Deserialize, Serialize};

use crate::text::find_name;

/// What a case's tables show and its family's ranking goes by. `summaries` defines each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Measure {
    /// Correct digits of the solution.
    Accuracy,
    /// How far F fell.
    Decrease,
    /// Whether F came within a tolerance of its least value.
    Solved,
    /// Digits of the gap between F at the start and its least value that were closed.
    Gap,
    /// The mean of those digits over the calls.
    Anytime,
}

impl Measure {
    pub const ALL: [Self; 5] =
        [Self::Accuracy, Self::Decrease, Self::Solved, Self::Gap, Self::Anytime];

    pub fn named(name: &str) -> Result<Self, String> {
        find_name("score", name, &Self::ALL, |measure| measure.name()).copied()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Accuracy => "accuracy",
            Self::Decrease => "decrease",
            Self::Solved => "solved",
            Self::Gap => "gap",
            Self::Anytime => "anytime",
        }
    }
}
