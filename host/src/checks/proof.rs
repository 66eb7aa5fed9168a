//! The bounds that `solve` prints, from the calls that the host sees. They outlast a run that
//! crashes or is interrupted.

use proxhost_certificate::{Certificate, Unproved};
use proxhost_plugin_api::Task;

use crate::record::{Call, Certified, Claims, Proved, Record};

const NOT_CONVEX: &str = "f is not known to be convex. If it is then add --weak-convexity 0";
const FLAT: &str =
    "F is not known to be strongly convex at this R. If f is convex then add --weak-convexity 0";

pub struct Proof {
    accuracy: f64,
    /// The error says why the claims allow none.
    certificate: Option<Result<Certificate, &'static str>>,
    has_proximal_term: bool,
}

impl Proof {
    pub fn new(accuracy: f64) -> Self {
        Self { accuracy, certificate: None, has_proximal_term: true }
    }

    pub fn see(&mut self, call: &Call, claims: &Claims) {
        self.has_proximal_term = claims.prox_parameter > 0.0;
        if let Ok(certificate) = self.certificate.get_or_insert_with(|| open(claims, self.accuracy))
        {
            certificate.add_answer(&call.x, &call.answer, Some(call.number));
        }
    }

    /// The run's own referee may have proved a higher lower bound, and ended the run on it.
    pub fn conclude(self, record: &Record, is_contradicted: bool) -> Proved {
        let certificate = self.certificate.filter(|_| !record.best_point.is_empty());
        let mut certificate = certificate.unwrap_or(Err("there is no point"));
        let error_bound = match certificate.as_mut().map(|it| it.error_bound(&record.best_point)) {
            _ if !self.has_proximal_term => Err("a bound needs a positive R".to_owned()),
            Err(cause) => Err((*cause).to_owned()),
            Ok(Err(Unproved::Flat)) => Err(FLAT.to_owned()),
            Ok(Ok(_)) if is_contradicted => Err("the calls contradict each other".to_owned()),
            Ok(bound) => bound.map_err(|cause| cause.to_string()),
        };
        let Certified { lower_bound, multipliers } = record.certified.clone();
        let lower_bound = lower_bound.or_else(|| certificate.ok()?.lower_bound().ok());
        let (lower_bound, multipliers) =
            if is_contradicted { (None, None) } else { (lower_bound, multipliers) };
        Proved { error_bound, lower_bound, multipliers }
    }
}

fn open(claims: &Claims, accuracy: f64) -> Result<Certificate, &'static str> {
    let rho = claims.weak_convexity.ok_or(NOT_CONVEX)?;
    let mut task = Task::new(&claims.center, claims.prox_parameter, 0);
    task.bounds = claims.bounds.as_ref();
    task.constraints = Some(&claims.constraints).filter(|it| it.confines());
    (rho <= claims.prox_parameter).then(|| Certificate::new(&task, rho, accuracy)).ok_or(FLAT)
}
