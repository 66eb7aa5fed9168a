//! An instance that lives in an interpreter's process.

use std::process;
use std::rc::Rc;

use proxhost_plugin_api::{Error, Function, Instance};

use super::arrays::Arrays;
use super::extensions::{KNOWN, Latest};
use super::faults::out_of_turn;
use super::link::{Link, Reply, Request};

pub fn adopt(link: Link, convex: bool, built: &Arrays) -> Result<Instance, Error> {
    let latest = Latest::default();
    let function = Remote { link, owner: process::id(), latest: Rc::clone(&latest) };
    let prox_parameter = built.number("prox_parameter").ok_or_else(out_of_turn)?;
    let mut instance = Instance::new(function, built.require("center")?.to_vec(), prox_parameter)
        .with_convexity(convex)
        .with_optimum_precision(built.number("optimum_precision").unwrap_or(0.0));
    instance.solution = built.get("solution").map(<[f64]>::to_vec);
    instance.optimal_value = built.number("optimal_value");
    KNOWN.iter().try_fold(instance, |instance, known| known.adopt(built, instance, &latest))
}

struct Remote {
    link: Link,
    /// The process that `link` serves.
    owner: u32,
    latest: Latest,
}

impl Function for Remote {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        // A run is a fork of the instance's process, and needs a fork of the interpreter's half too.
        if self.owner != process::id() {
            (self.link, self.owner) = (self.link.fork()?, process::id());
        }
        let mut point = Arrays::default();
        point.put("x", x);
        let (Reply::Value, answer) = self.link.ask_with(&Request::Evaluate, &point)? else {
            return Err(out_of_turn());
        };
        let slopes = answer.require("subgradient")?;
        if slopes.len() != subgradient.len() {
            return Err(Error::new(format!(
                "it returned a subgradient of length {} in dimension {}",
                slopes.len(),
                subgradient.len()
            )));
        }
        subgradient.copy_from_slice(slopes);
        let value = answer.number("value").ok_or_else(out_of_turn);
        self.latest.replace(answer);
        value
    }
}
