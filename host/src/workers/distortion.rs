//! What a solver is shown in place of the true answer. The referee has judged the point by then.

use proxhost_plugin_api::{Answer, Task};

use super::noise::Noise;

pub struct Distortion {
    noise: Option<Noise>,
    /// The latest one.
    pub answer: Answer,
}

impl Distortion {
    /// `None` if the solver gets the true answers.
    pub fn new(task: &Task<'_>, noise: Option<Noise>) -> Option<Self> {
        noise.is_some().then(|| Self { noise, answer: task.new_answer() })
    }

    /// The free call's number is 0.
    pub fn apply(&mut self, call: usize, truth: &Answer) -> &Answer {
        let answer = &mut self.answer;
        answer.f = truth.f;
        answer.subgradient.copy_from_slice(&truth.subgradient);
        truth.copy_constraints(&mut answer.constraints, &mut answer.jacobian);
        self.noise.iter().for_each(|noise| noise.perturb(call, answer));
        answer
    }
}
