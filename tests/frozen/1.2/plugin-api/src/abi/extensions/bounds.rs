//! The extension `bounds/1`. **Frozen for all of 1.x.**

use abi_stable::StableAbi;
use abi_stable::std_types::RVec;

use super::{Context, Definition, Peer, Structure};
use crate::{Bounds, Error, Extension};

const NAME: &str = "bounds/1";

pub const DEFINITION: Definition = Definition {
    name: NAME,
    noun: Some("bounds"),
    flag: |requirements| &mut requirements.takes_bounds,
    offer: |it| it.bounds.as_ref().map(|_| Extension::new(&BoundsTable { read: write })),
    read,
};

#[repr(C)]
#[derive(StableAbi)]
struct BoundsTable {
    read: unsafe extern "C" fn(*mut ()) -> RawBounds,
}

#[repr(C)]
#[derive(Default, StableAbi)]
struct RawBounds {
    lower: RVec<f64>,
    upper: RVec<f64>,
}

unsafe extern "C" fn write(context: *mut ()) -> RawBounds {
    // SAFETY: the other side passes back the context that offered the table, one call at a time.
    let bounds = &unsafe { Context::at(context) }.reveal(NAME).bounds;
    let raw = |it: &Bounds| RawBounds { lower: it.lower().into(), upper: it.upper().into() };
    bounds.as_ref().map(raw).unwrap_or_default()
}

fn read(peer: &Peer, structure: &mut Structure) -> Result<(), Error> {
    if let Some(table) = peer.table::<BoundsTable>(NAME)? {
        // SAFETY: the table and the context are the same peer's.
        let RawBounds { lower, upper } = unsafe { (table.read)(peer.context) };
        structure.bounds = Some(Bounds::new(lower.into(), upper.into())?);
    }
    Ok(())
}
