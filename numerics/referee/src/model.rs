//! The model of f that suggests a certificate's aggregates, and its level steps.

use proxhost_certificate::{Certificate, LevelMethod};
#[cfg(feature = "sums")]
use proxhost_decomposition::SumModel;
use proxhost_plugin_api::{Answer, Task};

pub trait Model {
    /// Gives an answer to both.
    fn add(
        &mut self,
        certificate: &mut Certificate,
        x: &[f64],
        answer: &Answer,
        call: Option<usize>,
    );

    /// The most by which F at `x` may be below the lowest F.
    fn most_gain(&self, certificate: &Certificate, x: &[f64]) -> f64;

    /// Where to ask next. There is nowhere once `gap` is proved, or if no answer can help.
    fn level_point(&mut self, certificate: &mut Certificate, gap: f64) -> Option<Vec<f64>>;

    /// Notes that this point is about to be asked for.
    fn take(&mut self, _certificate: &Certificate, _x: &[f64]) {}

    /// Gives the certificate any aggregate that it can't find itself.
    fn refresh(&mut self, _certificate: &mut Certificate) {}

    /// After that, raises the lower bound as far as it goes.
    fn conclude(&mut self, _certificate: &mut Certificate) {}
}

/// That of the parts, if the task has a convex sum and at most linear rows.
#[cfg_attr(not(feature = "sums"), expect(unused_variables))]
pub fn of_parts(task: &Task<'_>, rho: f64, accuracy: f64) -> Option<Box<dyn Model>> {
    #[cfg(feature = "sums")]
    if task.parts > 0 && rho == 0.0 && task.constraints.is_none_or(|it| it.count() == 0) {
        return Some(Box::new(SumModel::new(task, accuracy).enlarged()));
    }
    None
}

/// The certificate's own cuts of the whole f.
impl Model for LevelMethod {
    fn add(
        &mut self,
        certificate: &mut Certificate,
        x: &[f64],
        answer: &Answer,
        call: Option<usize>,
    ) {
        certificate.add_answer(x, answer, call);
    }

    fn most_gain(&self, certificate: &Certificate, x: &[f64]) -> f64 {
        certificate.most_gain(x)
    }

    fn level_point(&mut self, certificate: &mut Certificate, gap: f64) -> Option<Vec<f64>> {
        self.propose(certificate, gap)
    }

    fn take(&mut self, certificate: &Certificate, x: &[f64]) {
        Self::take(self, certificate, x);
    }

    fn conclude(&mut self, certificate: &mut Certificate) {
        certificate.lower_bound().ok();
    }
}

#[cfg(feature = "sums")]
impl Model for SumModel {
    fn add(
        &mut self,
        certificate: &mut Certificate,
        x: &[f64],
        answer: &Answer,
        call: Option<usize>,
    ) {
        certificate.add(x, answer.f, &answer.subgradient, call);
        Self::add(self, x, answer, call);
        self.nonconvex_part().into_iter().for_each(|part| certificate.refute_part(part));
    }

    fn most_gain(&self, _: &Certificate, x: &[f64]) -> f64 {
        Self::most_gain(self, x)
    }

    fn level_point(&mut self, certificate: &mut Certificate, gap: f64) -> Option<Vec<f64>> {
        Self::level_point(self, certificate, gap)
    }

    fn refresh(&mut self, certificate: &mut Certificate) {
        Self::refresh(self, certificate);
    }
}
