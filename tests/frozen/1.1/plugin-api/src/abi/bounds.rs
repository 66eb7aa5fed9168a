//! The extension `bounds/1`. **Frozen for all of 1.x.**
//!
//! A problem with a box offers a [`BoundsTable`], and so does the oracle of a run on it. A solver
//! that takes bounds offers `()` under the same name.

use abi_stable::StableAbi;
use abi_stable::std_types::RVec;

use super::layout::RawExtension;
use crate::{Bounds, Error, Extension};

pub const NAME: &str = "bounds/1";

/// What a problem answers until the host has read its box.
pub const UNREAD: &str = "it has bounds, which this proxhost would ignore. Upgrade proxhost";

#[repr(C)]
#[derive(StableAbi)]
pub struct BoundsTable {
    /// Takes the `context` of the problem or oracle that offered the table.
    pub read: unsafe extern "C" fn(*mut ()) -> RawBounds,
}

#[repr(C)]
#[derive(Default, StableAbi)]
pub struct RawBounds {
    lower: RVec<f64>,
    upper: RVec<f64>,
}

impl From<&Bounds> for RawBounds {
    fn from(bounds: &Bounds) -> Self {
        Self { lower: bounds.lower().into(), upper: bounds.upper().into() }
    }
}

/// The box that the other side offers, if it offers one.
///
/// # Safety
/// `offer` is what the owner of `context` answered to [`NAME`], and `context` is still valid.
pub unsafe fn read(offer: RawExtension, context: *mut ()) -> Result<Option<Bounds>, Error> {
    let Some(offer) = Extension::from_raw(offer) else { return Ok(None) };
    let table = offer.table::<BoundsTable>();
    let table = table.ok_or_else(|| Error::new(format!("`{NAME}` has an unknown layout")))?;
    // SAFETY: the caller's promise.
    let RawBounds { lower, upper } = unsafe { (table.read)(context) };
    Bounds::new(lower.into(), upper.into()).map(Some)
}
