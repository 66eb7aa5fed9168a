//! What a solver is shown in place of the true answer. The referee has judged the point by then.

use std::mem;

use proxhost_plugin_api::{Answer, Constraints, Task};

use super::noise::{Noise, share_noise};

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
        // The penalty on a sum is its last part.
        let parts = task.parts + usize::from(task.parts > 0 && penalty.is_some());
        is_needed.then(|| Self { noise, penalty, answer: task.new_answer().with_parts(parts) })
    }

    /// The free call's number is 0. A penalty is of the noisy constraints, as a user's would be.
    pub fn apply(&mut self, call: usize, x: &[f64], truth: &Answer) -> &Answer {
        let answer = &mut self.answer;
        answer.f = truth.f;
        answer.subgradient.copy_from_slice(&truth.subgradient);
        truth.copy_constraints(&mut answer.constraints, &mut answer.jacobian);
        self.noise.iter().for_each(|noise| noise.perturb(call, answer));
        let has_parts = answer.parts.count() > 0;
        if has_parts {
            share_noise(truth, answer);
        }
        if let Some((weight, constraints)) = self.penalty {
            if has_parts {
                push_penalty(weight, constraints, x, answer);
            }
            constraints.add_penalty(weight, x, answer);
        }
        answer
    }
}

/// Adds the penalty to the parts, and leaves their sum as it is.
fn push_penalty(weight: f64, constraints: &Constraints, x: &[f64], answer: &mut Answer) {
    let f = mem::replace(&mut answer.f, 0.0);
    let subgradient = mem::replace(&mut answer.subgradient, vec![0.0; x.len()]);
    constraints.add_penalty(weight, x, answer);
    answer.parts.push_dense(answer.f, &answer.subgradient);
    (answer.f, answer.subgradient) = (f, subgradient);
}
