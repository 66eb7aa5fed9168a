//! Plugins that speak `proxhost.h`: C, C++ and Fortran.
//!
//! Their pointers are taken on trust, as the header describes them. A false one crashes a child
//! process and not the host.

mod extensions;
mod latest;
mod layout;
mod oracle;
mod problem;
mod settings;

pub use layout::SYMBOL;
use layout::{ABI_MAJOR, ABI_MINOR, Header, Note, Table, read_text};
use libloading::os::unix::Library;
use proxhost_plugin_api::{
    Converged, Error, Instance, Manifest, OracleSource, Role, Stop, Task, Values,
};

use super::Loaded;

const REBUILD: &str = "Rebuild it with this host's proxhost.h, which `proxhost new` writes";

struct CPlugin {
    table: Table,
    manifest: Manifest,
}

/// `None` if the library is no C plugin.
pub fn import(library: &'static Library) -> Option<Result<Box<dyn Loaded>, String>> {
    // SAFETY: this is the type that the header gives the symbol.
    let entry =
        unsafe { library.get::<unsafe extern "C-unwind" fn() -> *const Header>(SYMBOL) }.ok()?;
    // SAFETY: it takes no arguments, and returns null or a static table.
    let table = unsafe { read_table(entry()) };
    Some(table.and_then(|table| Ok(Box::new(CPlugin { manifest: describe(&table)?, table }) as _)))
}

/// # Safety
/// `start` is null, or points to a table as long as its header says.
unsafe fn read_table(start: *const Header) -> Result<Table, String> {
    // SAFETY: the caller's promise.
    let Header { size, abi_major, abi_minor } =
        *unsafe { start.as_ref() }.ok_or("proxhost_entry returned NULL. Return its table")?;
    if abi_major != ABI_MAJOR {
        return Err(format!(
            "it speaks interface version {abi_major}.{abi_minor}, and this host {ABI_MAJOR}.{ABI_MINOR}. {REBUILD}"
        ));
    }
    let expected = size_of::<Table>() as i32;
    if size < expected || (size > expected && abi_minor <= ABI_MINOR) {
        return Err(format!(
            "the layout of its table differs from this host's ({size} bytes, not {expected}). {REBUILD}"
        ));
    }
    // SAFETY: the table has just been found to be long enough.
    Ok(unsafe { *start.cast::<Table>() })
}

fn describe(table: &Table) -> Result<Manifest, String> {
    let role = match (table.solve, table.build) {
        (Some(_), None) => Role::Solver,
        (None, Some(_)) => Role::Family,
        _ => return Err("its table must set exactly one of `solve` and `build`".to_owned()),
    };
    // SAFETY: each is null or a static string.
    let [name, version, description] =
        [table.name, table.version, table.description].map(|text| unsafe { read_text(text) });
    let mut manifest = Manifest::new(role, &name, &version, &description);
    let known = layout::NEEDS_CONVEX
        | layout::NEEDS_POSITIVE_PROX_PARAMETER
        | layout::STATELESS
        | layout::NEEDS_CONSTRAINTS
        | layout::NEEDS_PARTS;
    if table.needs & !known != 0 {
        return Err(format!("its `needs` holds a flag that this host doesn't know. {REBUILD}"));
    }
    manifest.stateless = table.needs & layout::STATELESS != 0;
    manifest.requirements.convex = table.needs & layout::NEEDS_CONVEX != 0;
    manifest.requirements.positive_prox_parameter =
        table.needs & layout::NEEDS_POSITIVE_PROX_PARAMETER != 0;
    manifest.requirements.constrained = table.needs & layout::NEEDS_CONSTRAINTS != 0;
    manifest.requirements.max_dimension =
        usize::try_from(table.max_dimension).ok().filter(|limit| *limit > 0);
    for known in extensions::KNOWN {
        // SAFETY: the look-up takes any terminated name.
        let offer = table.extension.map(|look_up| unsafe { look_up(known.name.as_ptr()) });
        *(known.flag)(&mut manifest.requirements) = offer.is_some_and(|offer| !offer.is_null());
    }
    if table.needs & layout::NEEDS_PARTS != 0 {
        manifest.requirements = manifest.requirements.needs_parts();
    }
    // SAFETY: `settings` is a static array of `setting_count` declarations.
    manifest.settings =
        unsafe { settings::read_declarations(table.settings, table.setting_count) }?;
    Ok(manifest)
}

impl Loaded for CPlugin {
    fn manifest(&self) -> Result<Manifest, Error> {
        Ok(self.manifest.clone())
    }

    fn check(&self, values: &Values) -> Result<(), Error> {
        let values = settings::lend_values(&self.manifest.settings, values)?;
        let Some(check) = self.table.check else { return Ok(()) };
        let mut note = Note::new();
        // SAFETY: the values are terminated and static, and the note outlives the call.
        match unsafe { check(values.as_ptr(), &mut note) } {
            layout::OK => Ok(()),
            status => {
                // SAFETY: the plugin left it null, or set it to a string.
                Err(Error::in_setting(unsafe { read_text(note.setting) }, note.reason(status)))
            }
        }
    }

    fn solve(
        &self,
        task: Task<'_>,
        options: &Values,
        source: &mut dyn OracleSource,
    ) -> Result<Converged, Stop> {
        let solve = self.table.solve.ok_or(Error::new("it is not a solver"))?;
        let options = settings::lend_values(&self.manifest.settings, options)?;
        let mut note = Note::new();
        // SAFETY: the options are terminated and static, and the oracle and note outlive the call.
        let status = oracle::lend(task, source, |oracle| unsafe {
            solve(oracle, options.as_ptr(), &mut note)
        });
        match status {
            layout::OK => Ok(Converged),
            layout::BUDGET => Err(Stop::Budget),
            layout::STOPPED => Err(Stop::GaveUp(note.reason(status))),
            layout::FAILED => Err(Stop::Failed(note.reason(status))),
            _ => Err(Stop::Failed(format!("it returned {status}, which is no status"))),
        }
    }

    fn build(&self, parameters: &Values, seed: u64) -> Result<Instance, Error> {
        let build = self.table.build.ok_or(Error::new("it is not a family"))?;
        let parameters = settings::lend_values(&self.manifest.settings, parameters)?;
        let mut problem = layout::RawProblem { optimal_value: f64::NAN, ..Default::default() };
        let mut note = Note::new();
        // SAFETY: the parameters are terminated and static, and the rest outlives the call.
        match unsafe { build(parameters.as_ptr(), seed.cast_signed(), &mut problem, &mut note) } {
            // SAFETY: the plugin has filled it in.
            layout::OK => unsafe { problem::adopt(&problem) },
            status => Err(Error::new(note.reason(status))),
        }
    }
}
