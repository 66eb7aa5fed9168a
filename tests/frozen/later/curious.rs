//! Evaluates the point that the host hints at, or else half the center. It offers a hint too.

use proxhost_plugin_api::hint::{self, Hint};
use proxhost_plugin_api::{Converged, Extension, Oracle, Solver, Stop, export_solver};

extern "C" fn halve(x: f64) -> f64 {
    x / 2.0
}

static OWN_HINT: Hint = Hint { improve: halve };

struct Curious;

impl Solver for Curious {
    const NAME: &str = "curious-rust";
    const VERSION: &str = "1.0.0";
    const DESCRIPTION: &str = "Follows a hint";
    type Options = ();

    fn solve(oracle: &mut Oracle, _options: &()) -> Result<Converged, Stop> {
        let hint = oracle.extension(hint::NAME).and_then(Extension::table).unwrap_or(&OWN_HINT);
        let x: Vec<f64> = oracle.center().iter().map(|x| (hint.improve)(*x)).collect();
        oracle.evaluate(&x, &mut vec![0.0; x.len()])?;
        Ok(Converged)
    }

    fn extension(name: &str) -> Option<Extension> {
        (name == hint::NAME).then(|| Extension::new(&OWN_HINT))
    }
}

export_solver!(Curious);
