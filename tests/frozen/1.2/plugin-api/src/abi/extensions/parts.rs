//! The extension `parts/1`. **Frozen for all of 1.x.**

use abi_stable::StableAbi;
use abi_stable::std_types::{RResult, RSlice, RVec};

use super::{Context, Definition, Peer, Side, Structure};
use crate::abi::contain_panic;
use crate::abi::layout::RawError;
use crate::{Error, Extension, Parts};

const NAME: &str = "parts/1";

pub const DEFINITION: Definition = Definition {
    name: NAME,
    noun: None,
    flag: |requirements| &mut requirements.takes_parts,
    offer: |it| (it.parts > 0).then(|| Extension::new(&PartsTable { count, evaluate })),
    read,
};

#[repr(C)]
#[derive(StableAbi)]
pub struct PartsTable {
    count: unsafe extern "C" fn(*mut ()) -> usize,
    /// A problem gives its parts at the point, in place of a call. An oracle gives those of the
    /// latest call.
    evaluate: unsafe extern "C" fn(*mut (), RSlice<'_, f64>) -> RResult<RawParts, RawError>,
}

/// As [`Parts::push_compressed`] takes them.
#[repr(C)]
#[derive(StableAbi)]
struct RawParts {
    values: RVec<f64>,
    starts: RVec<usize>,
    columns: RVec<usize>,
    entries: RVec<f64>,
}

unsafe extern "C" fn count(context: *mut ()) -> usize {
    // SAFETY: the other side passes back the context that offered the table, one call at a time.
    unsafe { Context::at(context) }.structure.parts
}

unsafe extern "C" fn evaluate(context: *mut (), x: RSlice<'_, f64>) -> RResult<RawParts, RawError> {
    // SAFETY: as in `count`.
    let Context { structure, side, .. } = unsafe { Context::at(context) };
    let written = contain_panic(|| {
        let mut parts = Parts::new(structure.parts);
        match side {
            Side::Problem(function) => function.parts(&x, &mut parts)?,
            Side::Oracle(source) => source.parts(&mut parts),
        }
        let (values, starts, columns, entries) = parts.compressed();
        let (values, columns, entries) = (values.into(), columns.into(), entries.into());
        Ok(RawParts { values, starts: starts.collect(), columns, entries })
    });
    written.map_err(RawError::from).into()
}

fn read(peer: &Peer, structure: &mut Structure) -> Result<(), Error> {
    if let Some(table) = peer.table::<PartsTable>(NAME)? {
        // SAFETY: the table and the context are the same peer's.
        structure.parts = unsafe { (table.count)(peer.context) };
        peer.parts.set(Some(table));
    }
    Ok(())
}

impl Peer {
    /// Pushes a problem's parts at `x`, or those of an oracle's latest call.
    pub fn parts(&self, x: &[f64], parts: &mut Parts) -> Result<(), Error> {
        let table = self.parts.get().ok_or_else(|| Error::new("it has no parts"))?;
        // SAFETY: the table and the context are the same peer's.
        let written = unsafe { (table.evaluate)(self.context, x.into()) }.into_result();
        let RawParts { values, starts, columns, entries } =
            written.map_err(RawError::into_error)?;
        parts.push_compressed(&values, &starts, &columns, &entries)
    }
}
