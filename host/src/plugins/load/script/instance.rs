//! An instance that lives in an interpreter's process.

use std::rc::Rc;

use proxhost_plugin_api::{Error, Function, Instance};

use super::arrays::Arrays;
use super::extensions::KNOWN;
use super::faults::out_of_turn;
use super::link::Link;
use super::remote::{Remote, Shared};

pub fn adopt(link: Link, convex: bool, built: &Arrays) -> Result<Instance, Error> {
    let remote = Remote::share(link);
    let function = Plain(Rc::clone(&remote));
    let prox_parameter = built.number("prox_parameter").ok_or_else(out_of_turn)?;
    let mut instance = Instance::new(function, built.require("center")?.to_vec(), prox_parameter)
        .with_convexity(convex)
        .with_optimum_precision(built.number("optimum_precision").unwrap_or(0.0));
    instance.solution = built.get("solution").map(<[f64]>::to_vec);
    instance.optimal_value = built.number("optimal_value");
    KNOWN.iter().try_fold(instance, |instance, known| known.adopt(built, instance, &remote))
}

struct Plain(Shared);

impl Function for Plain {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        let mut remote = self.0.borrow_mut();
        let answer = remote.call(x)?;
        let slopes = answer.require("subgradient")?;
        if slopes.len() != subgradient.len() {
            return Err(Error::new(format!(
                "it returned a subgradient of length {} in dimension {}",
                slopes.len(),
                subgradient.len()
            )));
        }
        subgradient.copy_from_slice(slopes);
        answer.number("value").ok_or_else(out_of_turn)
    }
}
