use std::ptr;

use abi_stable::StableAbi;
use abi_stable::abi_stability::check_layout_compatibility;

use super::layout::RawExtension;

/// A table of functions or data that one side offers the other under a `name/revision`.
///
/// This is how the interface grows within 1.x: either side may ask for a name that the other has
/// never heard of, gets `None`, and carries on.
///
/// Declare a table in one crate that both sides use, since the layout check compares package names.
#[derive(Clone, Copy)]
pub struct Extension(RawExtension);

impl Extension {
    /// Offers `table`.
    pub fn new<T: StableAbi + Sync>(table: &'static T) -> Self {
        Self(RawExtension { table: ptr::from_ref(table).cast(), layout: Some(T::LAYOUT) })
    }

    /// The table, if it has the layout of `T`.
    pub fn table<T: StableAbi + Sync>(self) -> Option<&'static T> {
        check_layout_compatibility(T::LAYOUT, self.0.layout?).into_result().ok()?;
        // SAFETY: the pointer came from a `&'static` in `new`, on this side or in a library that is
        // never unloaded, and its layout has just been found to be `T`'s.
        unsafe { self.0.table.cast::<T>().as_ref() }
    }

    pub(super) fn from_raw(raw: RawExtension) -> Option<Self> {
        raw.layout.map(|_| Self(raw))
    }

    /// Answers a look-up from across the boundary. One that panics offers nothing.
    pub(super) fn answer(look_up: impl FnOnce() -> Option<Self>) -> RawExtension {
        match super::contain_panic(|| Ok(look_up())) {
            Ok(Some(extension)) => extension.0,
            _ => RawExtension { table: ptr::null(), layout: None },
        }
    }
}
