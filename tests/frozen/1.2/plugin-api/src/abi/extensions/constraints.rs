//! The extension `constraints/1`. **Frozen for all of 1.x.**

use abi_stable::StableAbi;
use abi_stable::std_types::{RResult, RSlice, RSliceMut};

use super::{Context, Definition, Peer, Side, Structure};
use crate::abi::contain_panic;
use crate::abi::layout::RawError;
use crate::{Constraints, Error, Extension};

const NAME: &str = "constraints/1";

pub const DEFINITION: Definition = Definition {
    name: NAME,
    noun: Some("inequalities or equalities"),
    flag: |requirements| &mut requirements.takes_constraints,
    offer: |it| {
        let table = &ConstraintsTable { read: write, evaluate };
        (it.constraints.count() > 0).then(|| Extension::new(table))
    },
    read,
};

#[repr(C)]
#[derive(StableAbi)]
pub struct ConstraintsTable {
    read: unsafe extern "C" fn(*mut ()) -> RawCounts,
    /// Writes the values and the Jacobian of the latest call. A problem is told its point again.
    evaluate: unsafe extern "C" fn(
        *mut (),
        RSlice<'_, f64>,
        RSliceMut<'_, f64>,
        RSliceMut<'_, f64>,
    ) -> RResult<(), RawError>,
}

#[repr(C)]
#[derive(StableAbi)]
struct RawCounts {
    inequalities: usize,
    equalities: usize,
    feasibility: f64,
}

unsafe extern "C" fn write(context: *mut ()) -> RawCounts {
    // SAFETY: the other side passes back the context that offered the table, one call at a time.
    let Constraints { inequalities, equalities, feasibility, .. } =
        unsafe { Context::at(context) }.reveal(NAME).constraints;
    RawCounts { inequalities, equalities, feasibility }
}

unsafe extern "C" fn evaluate(
    context: *mut (),
    x: RSlice<'_, f64>,
    mut values: RSliceMut<'_, f64>,
    mut jacobian: RSliceMut<'_, f64>,
) -> RResult<(), RawError> {
    // SAFETY: as in `write`.
    let side = &mut unsafe { Context::at(context) }.side;
    let written = contain_panic(|| match side {
        Side::Problem(function) => function.constraints(&x, &mut values, &mut jacobian),
        Side::Oracle(source) => {
            source.constraints(&mut values, &mut jacobian);
            Ok(())
        }
    });
    written.map_err(RawError::from).into()
}

fn read(peer: &Peer, Structure { constraints, .. }: &mut Structure) -> Result<(), Error> {
    if let Some(table) = peer.table::<ConstraintsTable>(NAME)? {
        // SAFETY: the table and the context are the same peer's.
        let RawCounts { inequalities, equalities, feasibility } =
            unsafe { (table.read)(peer.context) };
        (constraints.inequalities, constraints.equalities) = (inequalities, equalities);
        constraints.feasibility = feasibility;
        peer.constraints.set(Some(table));
    }
    Ok(())
}

impl Peer {
    /// The constraints of the latest call, which was at `x`.
    pub fn constraints(
        &self,
        x: &[f64],
        values: &mut [f64],
        rows: &mut [f64],
    ) -> Result<(), Error> {
        let table = self.constraints.get().ok_or_else(|| Error::new("it has no constraints"))?;
        // SAFETY: the table and the context are the same peer's.
        let written =
            unsafe { (table.evaluate)(self.context, x.into(), values.into(), rows.into()) };
        written.into_result().map_err(RawError::into_error)
    }
}
