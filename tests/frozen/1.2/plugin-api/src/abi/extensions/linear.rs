//! The extension `linear/1`. **Frozen for all of 1.x.**

use abi_stable::StableAbi;
use abi_stable::std_types::RVec;

use super::{Context, Definition, Peer, Structure};
use crate::{Error, Extension, Linear};

const NAME: &str = "linear/1";

pub const DEFINITION: Definition = Definition {
    name: NAME,
    noun: Some("linear constraints"),
    flag: |requirements| &mut requirements.takes_linear,
    offer: |it| {
        it.constraints.linear.as_ref().map(|_| Extension::new(&LinearTable { read: write }))
    },
    read,
};

#[repr(C)]
#[derive(StableAbi)]
struct LinearTable {
    read: unsafe extern "C" fn(*mut ()) -> RawLinear,
}

/// Compressed sparse rows, as [`Linear::sparse`] takes them.
#[repr(C)]
#[derive(Default, StableAbi)]
struct RawLinear {
    dimension: usize,
    starts: RVec<usize>,
    columns: RVec<usize>,
    entries: RVec<f64>,
    lower: RVec<f64>,
    upper: RVec<f64>,
    feasibility: f64,
}

unsafe extern "C" fn write(context: *mut ()) -> RawLinear {
    // SAFETY: the other side passes back the context that offered the table, one call at a time.
    let constraints = &unsafe { Context::at(context) }.reveal(NAME).constraints;
    let Some(linear) = &constraints.linear else { return RawLinear::default() };
    let (starts, columns, entries) = linear.compressed();
    RawLinear {
        dimension: linear.dimension(),
        starts: starts.into(),
        columns: columns.into(),
        entries: entries.into(),
        lower: linear.lower().into(),
        upper: linear.upper().into(),
        feasibility: constraints.feasibility,
    }
}

fn read(peer: &Peer, Structure { constraints, .. }: &mut Structure) -> Result<(), Error> {
    if let Some(table) = peer.table::<LinearTable>(NAME)? {
        // SAFETY: the table and the context are the same peer's.
        let RawLinear { dimension, starts, columns, entries, lower, upper, feasibility } =
            unsafe { (table.read)(peer.context) };
        let (starts, columns, entries) = (starts.into(), columns.into(), entries.into());
        constraints.linear =
            Some(Linear::sparse(dimension, starts, columns, entries, &lower, &upper)?);
        constraints.feasibility = feasibility;
    }
    Ok(())
}
