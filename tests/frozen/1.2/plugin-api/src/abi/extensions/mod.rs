//! The extensions that this crate knows. Each is one file, which holds both of its sides.
//!
//! A problem offers one to the host, and the host's oracle offers the same one to a solver. Its table
//! is static, and each function in it takes the `context` of whoever offered it, which is a
//! [`Context`]. A solver that takes the extension offers `()` under its name.

mod bounds;
mod constraints;
mod linear;
mod parts;

use std::cell::Cell;

use abi_stable::StableAbi;
use abi_stable::std_types::RStr;

use super::layout::RawExtension;
use crate::{Bounds, Constraints, Error, Extension, Function, OracleSource, Requirements};

pub const KNOWN: [Definition; 4] =
    [bounds::DEFINITION, linear::DEFINITION, constraints::DEFINITION, parts::DEFINITION];

#[derive(Clone, Copy)]
pub struct Definition {
    pub name: &'static str,
    /// What a problem with it has, in words, if it can't be solved without.
    noun: Option<&'static str>,
    /// Whether a solver takes it.
    pub flag: fn(&mut Requirements) -> &mut bool,
    /// The table, if the problem needs it.
    offer: fn(&Structure) -> Option<Extension>,
    /// Takes in what the other side offers.
    read: fn(&Peer, &mut Structure) -> Result<(), Error>,
}

pub fn find(name: &str) -> Option<Definition> {
    KNOWN.into_iter().find(|definition| definition.name == name)
}

/// What the extensions say of a problem before any call.
#[derive(Default)]
pub struct Structure {
    pub bounds: Option<Bounds>,
    pub constraints: Constraints,
    pub parts: usize,
}

/// Who answers the calls.
pub enum Side<'a> {
    Problem(Box<dyn Function>),
    Oracle(&'a mut dyn OracleSource),
}

/// What the `context` of a problem or an oracle of this side points at.
pub struct Context<'a> {
    structure: Structure,
    /// A host that never reads one of these would solve another problem.
    unread: Vec<Definition>,
    pub side: Side<'a>,
}

impl<'a> Context<'a> {
    pub fn new(structure: Structure, side: Side<'a>) -> Self {
        let is_essential = |it: &Definition| it.noun.is_some() && (it.offer)(&structure).is_some();
        let unread = KNOWN.into_iter().filter(is_essential).collect();
        Self { structure, unread, side }
    }

    /// # Safety
    /// `context` points at a `Context`, which nothing else uses for as long as the result is used.
    pub unsafe fn at(context: *mut ()) -> &'a mut Self {
        // SAFETY: the caller's promise.
        unsafe { &mut *context.cast() }
    }

    /// The structure, of which the part that this extension describes is about to be handed over.
    fn reveal(&mut self, name: &str) -> &Structure {
        self.unread.retain(|definition| definition.name != name);
        &self.structure
    }

    pub fn check_all_read(&self) -> Result<(), Error> {
        self.unread.first().and_then(|it| it.noun).map_or(Ok(()), |noun| {
            Err(Error::new(format!(
                "it has {noun}, which this proxhost would ignore. Upgrade proxhost"
            )))
        })
    }
}

/// The `extension` of a problem or an oracle.
///
/// # Safety
/// As for [`Context::at`].
pub unsafe extern "C" fn look_up(context: *mut (), name: RStr<'_>) -> RawExtension {
    // SAFETY: the caller's promise.
    let Context { structure, side, .. } = unsafe { Context::at(context) };
    Extension::answer(|| match (find(&name), side) {
        (Some(definition), _) => (definition.offer)(structure),
        (None, Side::Problem(function)) => function.extension(&name),
        (None, Side::Oracle(source)) => source.extension(&name),
    })
}

/// A problem or an oracle of the other side.
pub struct Peer {
    context: *mut (),
    look_up: unsafe extern "C" fn(*mut (), RStr<'_>) -> RawExtension,
    /// Kept, since checking a layout costs far more than a call.
    constraints: Cell<Option<&'static constraints::ConstraintsTable>>,
    parts: Cell<Option<&'static parts::PartsTable>>,
}

impl Peer {
    /// # Safety
    /// `context` belongs with `look_up`, outlives the peer, and has no other caller meanwhile.
    pub unsafe fn new(
        context: *mut (),
        look_up: unsafe extern "C" fn(*mut (), RStr<'_>) -> RawExtension,
    ) -> Self {
        Self { context, look_up, constraints: Cell::new(None), parts: Cell::new(None) }
    }

    pub fn extension(&self, name: &str) -> Option<Extension> {
        // SAFETY: the promise of `new`.
        Extension::from_raw(unsafe { (self.look_up)(self.context, name.into()) })
    }

    pub fn structure(&self) -> Result<Structure, Error> {
        let mut structure = Structure::default();
        KNOWN.iter().try_for_each(|definition| (definition.read)(self, &mut structure))?;
        Ok(structure)
    }

    fn table<T: StableAbi + Sync>(&self, name: &str) -> Result<Option<&'static T>, Error> {
        let unknown = || Error::new(format!("`{name}` has an unknown layout"));
        self.extension(name).map(|offer| offer.table().ok_or_else(unknown)).transpose()
    }
}
