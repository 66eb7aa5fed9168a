//! A run of a solver that lives in an interpreter's process.

use proxhost_plugin_api::{Converged, Oracle, OracleSource, Stop, Task};
use serde_json::Value as Json;

use super::arrays::Arrays;
use super::extensions::KNOWN;
use super::faults::out_of_turn;
use super::link::{Link, Reply, Request};

pub fn solve(
    mut link: Link,
    task: Task<'_>,
    options: Json,
    source: &mut dyn OracleSource,
) -> Result<Converged, Stop> {
    let Task { center, prox_parameter, budget, seed, convex, .. } = task;
    let mut arrays = Arrays::default();
    arrays.put("center", center);
    arrays.put("start", task.start());
    KNOWN.iter().for_each(|known| known.offer(&task, &mut arrays));
    let request = Request::Solve { options, prox_parameter, budget, seed, convex };
    let mut reply = link.ask_with(&request, &arrays)?;
    let mut oracle = Oracle::new(task, source);
    while let (Reply::Call { with_proximal_term }, arrays) = &reply {
        reply = match call(&mut oracle, arrays.require("x")?, *with_proximal_term) {
            Some(answer) => link.ask_with(&Request::Answer, &answer)?,
            None => link.ask(&Request::Refused)?,
        };
    }
    match reply.0 {
        Reply::Converged => Ok(Converged),
        Reply::Spent => Err(Stop::Budget),
        Reply::GaveUp(reason) => Err(Stop::GaveUp(reason)),
        _ => Err(out_of_turn().into()),
    }
}

fn call(oracle: &mut Oracle, x: &[f64], with_proximal_term: bool) -> Option<Arrays> {
    let mut answer = oracle.answer(x).ok()?;
    if with_proximal_term {
        answer.f = oracle.task().add_proximal_term(x, answer.f, &mut answer.subgradient);
    }
    let mut arrays = Arrays::default();
    KNOWN.iter().for_each(|known| known.tell(&oracle.task(), &answer, &mut arrays));
    arrays.put("value", [answer.f]);
    arrays.put("subgradient", answer.subgradient);
    Some(arrays)
}
