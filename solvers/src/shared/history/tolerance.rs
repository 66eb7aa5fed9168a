//! The proof that a loosened tolerance is met.
//!
//! A method's own estimate of what is left to gain may be any distance from the truth. A tolerance
//! loosens the error that a claim may have, and never how well the slopes must cancel. So level steps
//! take over, until the cuts prove the gap.
//!
//! The options that count are `tolerance`, and `tol_g` and `tol_e` of `n1cv2`, and `accuracy` of
//! `n2fc1`.

use proxhost_bundle::Sample;
use proxhost_certificate::{Certificate, LevelMethod};
use proxhost_plugin_api::{Oracle, Stop};

use super::History;

/// Without a proximal term a proof takes N + 1 cuts, which is too dear beyond this N.
const MOST_DIMENSIONS: usize = 200;
/// The share of F that may be left to gain at a minimum.
const NEGLIGIBLE: f64 = 1e-10;

/// What a user has said is good enough.
#[derive(Clone, Copy)]
pub enum Tolerance {
    /// A gap of this share of `max(1, |F|)`, or of the decrease so far if that is less.
    Relative(f64),
    /// A gap of this size.
    Absolute(f64),
}

impl Tolerance {
    /// If an option is above its `usual` value.
    pub fn loosened(option: f64, usual: f64) -> Option<Self> {
        (option > usual).then_some(Self::Relative(option))
    }
}

impl History {
    /// Whether level steps prove a gap as small as the test of a minimum allows.
    pub fn closes_gap<'a>(
        &mut self,
        oracle: &mut Oracle,
        others: impl IntoIterator<Item = &'a Sample>,
    ) -> Result<bool, Stop> {
        let (tolerance, calls) = (Tolerance::Relative(NEGLIGIBLE), few_calls(oracle));
        Ok(!is_too_dear(oracle) && self.prove(oracle, tolerance, others, calls)?)
    }

    /// Whether level steps from the latest cuts, with any `others`, prove the tolerance. They lower F
    /// where it is not met yet.
    pub fn confirm<'a>(
        &mut self,
        oracle: &mut Oracle,
        tolerance: Tolerance,
        others: impl IntoIterator<Item = &'a Sample>,
    ) -> Result<bool, Stop> {
        // Level steps leave a curved constraint for its cuts, where F may fall without end.
        let may_be_vain = oracle.constraints().is_some() && !oracle.is_convex();
        let calls = if may_be_vain { few_calls(oracle) } else { usize::MAX };
        self.prove(oracle, tolerance, others, calls)
    }

    fn prove<'a>(
        &mut self,
        oracle: &mut Oracle,
        tolerance: Tolerance,
        others: impl IntoIterator<Item = &'a Sample>,
        most_calls: usize,
    ) -> Result<bool, Stop> {
        let mut certificate = Certificate::new(&oracle.task(), 0.0, 0.0).enlarged().local();
        others.into_iter().for_each(|cut| add(&mut certificate, cut));
        self.latest.iter().chain([&self.best]).for_each(|cut| add(&mut certificate, cut));
        let mut level_method = LevelMethod::default();
        for _ in 0..most_calls {
            let (lowest, size) = (self.best.objective(), self.best.objective().abs().max(1.0));
            let gap = match tolerance {
                Tolerance::Relative(share) => {
                    let of_decrease = share * (self.start.objective() - lowest).abs();
                    of_decrease.max(certificate.resolution()).min(share * size)
                }
                Tolerance::Absolute(gap) => gap,
            };
            let Some(x) = level_method.propose(&mut certificate, 0.99 * gap) else {
                return Ok(certificate
                    .known_lower_bound()
                    .is_ok_and(|bound| lowest - bound <= gap));
            };
            if is_too_dear(oracle) {
                return Err(Stop::gave_up(
                    "its estimate meets the tolerance, which at this N is too dear to prove",
                ));
            }
            if oracle.constraints().is_some() && self.latest().any(|it| it.x == x) {
                break;
            }
            level_method.take(&certificate, &x);
            if let Some(cut) = self.evaluate(oracle, x)? {
                add(&mut certificate, &cut);
            }
        }
        Ok(false)
    }
}

fn few_calls(oracle: &Oracle) -> usize {
    2 * oracle.dimension() + 10
}

fn is_too_dear(oracle: &Oracle) -> bool {
    oracle.dimension() > MOST_DIMENSIONS && oracle.prox_parameter() == 0.0
}

fn add(certificate: &mut Certificate, cut: &Sample) {
    let constraints = cut.constraints().iter().map(|it| (it.value, &it.gradient[..]));
    certificate.add_constrained(&cut.x, cut.value, &cut.gradient, constraints, None);
}
