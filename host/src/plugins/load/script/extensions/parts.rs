//! `parts/1`. A family of parts sends `part_count`, and so a solver that takes them gets. An answer has
//! `part_values`, with `part_starts`, `part_columns` and `part_entries` as compressed sparse rows. A
//! family's has no `value` or `subgradient`, and for dense rows no starts or columns.

use std::rc::Rc;

use proxhost_plugin_api::{Answer, Error, Function, Instance, Parts, Task};

use super::{Arrays, Extension, Shared, places};

pub struct Definition;

impl Extension for Definition {
    fn adopt(
        &self,
        built: &Arrays,
        mut instance: Instance,
        remote: &Shared,
    ) -> Result<Instance, Error> {
        let Some(count) = built.number("part_count") else { return Ok(instance) };
        instance.parts = count as usize;
        Parts::check_count(instance.parts)?;
        instance.function = Box::new(Sum(Rc::clone(remote), instance.parts));
        Ok(instance)
    }

    fn offer(&self, task: &Task<'_>, arrays: &mut Arrays) {
        if task.parts > 0 {
            arrays.put("part_count", [task.parts as f64]);
        }
    }

    fn tell(&self, task: &Task<'_>, answer: &Answer, arrays: &mut Arrays) {
        if task.parts > 0 {
            let (values, starts, columns, entries) = answer.parts.compressed();
            arrays.put("part_values", values);
            arrays.put("part_starts", Vec::from_iter(starts.map(|it| it as f64)));
            arrays.put("part_columns", Vec::from_iter(columns.iter().map(|&it| it as f64)));
            arrays.put("part_entries", entries);
        }
    }
}

/// A function of so many parts.
struct Sum(Shared, usize);

impl Function for Sum {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        let mut parts = Parts::new(self.1);
        self.parts(x, &mut parts)?;
        parts.sum(subgradient)
    }

    fn parts(&mut self, x: &[f64], parts: &mut Parts) -> Result<(), Error> {
        let mut remote = self.0.borrow_mut();
        let answer = remote.call(x)?;
        let (values, entries) = (answer.require("part_values")?, answer.require("part_entries")?);
        let Some(starts) = answer.get("part_starts") else {
            let rows = entries.chunks_exact(x.len());
            values.iter().zip(rows).for_each(|(&value, row)| parts.push_dense(value, row));
            return Ok(());
        };
        let places = |numbers| places(numbers, "the matrix of the parts' subgradients");
        let columns = places(answer.require("part_columns")?)?;
        parts.push_compressed(values, &places(starts)?, &columns, entries)
    }
}
