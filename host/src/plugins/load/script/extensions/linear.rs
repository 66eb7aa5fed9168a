//! `linear/1`, as the arrays `row_starts`, `row_columns` and `row_entries` of compressed sparse rows,
//! with `row_lower` and `row_upper`. A family leaves out the first two for dense rows, and a side
//! that is open.

use proxhost_plugin_api::{Error, Instance, Linear, Task};

use super::{Arrays, Extension, Shared, places};

pub struct Definition;

impl Extension for Definition {
    fn adopt(&self, built: &Arrays, instance: Instance, _: &Shared) -> Result<Instance, Error> {
        let Some(entries) = built.get("row_entries") else { return Ok(instance) };
        let lower = built.get("row_lower").unwrap_or(&[f64::NEG_INFINITY]);
        let upper = built.get("row_upper").unwrap_or(&[f64::INFINITY]);
        let dimension = instance.center.len();
        Ok(instance.with_linear(match built.get("row_starts") {
            None => Linear::dense(dimension, entries, lower, upper)?,
            Some(starts) => {
                let places = |numbers| places(numbers, "`linear`: A");
                let (starts, columns) = (places(starts)?, places(built.require("row_columns")?)?);
                Linear::sparse(dimension, starts, columns, entries.to_vec(), lower, upper)?
            }
        }))
    }

    fn offer(&self, task: &Task<'_>, arrays: &mut Arrays) {
        let Some(linear) = task.constraints.and_then(|it| it.linear.as_ref()) else { return };
        let (starts, columns, entries) = linear.compressed();
        for (name, places) in [("row_starts", starts), ("row_columns", columns)] {
            arrays.put(name, places.iter().map(|&place| place as f64).collect::<Vec<_>>());
        }
        arrays.put("row_entries", entries);
        arrays.put("row_lower", linear.lower());
        arrays.put("row_upper", linear.upper());
    }
}
