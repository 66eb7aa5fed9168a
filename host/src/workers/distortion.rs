//! What a solver is shown in place of the true answer. The referee has judged the point by then.

use proxhost_plugin_api::{Answer, Constraints, Task};

use super::noise::Noise;

pub struct Distortion<'a> {
    noise: Option<Noise>,
    /// Its weight, and what it stands in for.
    penalty: Option<(f64, &'a Constraints)>,
    /// The latest one.
    pub answer: Answer,
}

impl<'a> Distortion<'a> {
    /// `None` if the solver gets the true answers.
    pub fn new(task: &Task<'a>, noise: Option<Noise>, weight: Option<f64>) -> Option<Self> {
        let penalty = weight.zip(task.constraints);
        let is_needed = noise.is_some() || penalty.is_some();
        is_needed.then(|| Self { noise, penalty, answer: task.new_answer() })
    }

    /// The free call's number is 0. A penalty is of the noisy constraints, as a user's would be.
    pub fn apply(&mut self, call: usize, x: &[f64], truth: &Answer) -> &Answer {
        let answer = &mut self.answer;
        answer.f = truth.f;
        answer.subgradient.copy_from_slice(&truth.subgradient);
        truth.copy_constraints(&mut answer.constraints, &mut answer.jacobian);
        self.noise.iter().for_each(|noise| noise.perturb(call, answer));
        if let Some((weight, constraints)) = self.penalty {
            constraints.add_penalty(weight, x, answer);
        }
        answer
    }
}
