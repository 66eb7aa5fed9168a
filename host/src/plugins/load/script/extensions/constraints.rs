//! `constraints/1`. A family that has any sends `constrained`, and a solver gets `constraint_counts`
//! and `feasibility`. Each answer has the arrays of [`KINDS`], with a Jacobian's rows one after
//! another. A family leaves out a kind that it lacks.

use std::mem;
use std::rc::Rc;

use proxhost_plugin_api::{Answer, Constraints, Error, Instance, Task};
use proxhost_vector::is_finite;

use super::{Arrays, Extension, Shared};
use crate::plugins::load::constrained::constrain;
use crate::plugins::load::script::faults::out_of_turn;

/// The values and the Jacobian of each kind.
const KINDS: [[&str; 2]; 2] =
    [["inequalities", "inequality_jacobian"], ["equalities", "equality_jacobian"]];

pub struct Definition;

impl Extension for Definition {
    /// A script declares no counts, so they are those of its answer at the start.
    fn adopt(
        &self,
        built: &Arrays,
        mut instance: Instance,
        remote: &Shared,
    ) -> Result<Instance, Error> {
        let mut start = instance.center.clone();
        // The check of the instance refuses such a center.
        if built.get("constrained").is_none() || start.is_empty() || !is_finite(&start) {
            return Ok(instance);
        }
        instance.bounds.iter().for_each(|bounds| bounds.project(&mut start));
        let answered = instance.function.evaluate(&start, &mut vec![0.0; start.len()]);
        answered.map_err(|error| Error::new(format!("at the start: {error}")))?;
        let counts =
            KINDS.map(|[values, _]| remote.borrow().latest.get(values).map_or(0, <[f64]>::len));
        let remote = Rc::clone(remote);
        Ok(constrain(instance, counts, move |x, values, jacobian| {
            read(&remote.borrow().latest, counts, x.len(), [values, jacobian])
        }))
    }

    fn offer(&self, task: &Task<'_>, arrays: &mut Arrays) {
        let none = Constraints::default();
        let Constraints { inequalities, equalities, feasibility, .. } =
            *task.constraints.unwrap_or(&none);
        arrays.put("constraint_counts", [inequalities as f64, equalities as f64]);
        arrays.put("feasibility", [feasibility]);
    }

    fn tell(&self, task: &Task<'_>, answer: &Answer, arrays: &mut Arrays) {
        let Some(constraints) = task.constraints.filter(|it| it.count() > 0) else { return };
        let (c, h) = answer.constraints.split_at(constraints.inequalities);
        let (dc, dh) = answer.jacobian.split_at(c.len() * task.center.len());
        for (name, numbers) in KINDS.as_flattened().iter().zip([c, dc, h, dh]) {
            arrays.put(*name, numbers);
        }
    }
}

/// Fills `room`, which is for all the values and for their Jacobian.
fn read(
    answer: &Arrays,
    counts: [usize; 2],
    dimension: usize,
    mut room: [&mut [f64]; 2],
) -> Result<(), Error> {
    for (names, count) in KINDS.into_iter().zip(counts) {
        let arrays = names.map(|name| answer.get(name).unwrap_or_default());
        let (name, now) = (names[0], arrays[0].len());
        if now != count {
            let cause = format!("`{name}` gave {count} values at the start, and now {now}");
            return Err(Error::new(cause));
        }
        if arrays[1].len() != count * dimension {
            return Err(out_of_turn());
        }
        for (room, numbers) in room.iter_mut().zip(arrays) {
            let split = mem::take(room).split_at_mut_checked(numbers.len());
            let (filled, rest) = split.ok_or_else(out_of_turn)?;
            filled.copy_from_slice(numbers);
            *room = rest;
        }
    }
    Ok(())
}
