//! Files in the MATLAB language as plugins, run by GNU Octave.
//!
//! Octave has threads, which a fork would lose, so each request gets a new one. As a child of the
//! process that asks, it shares that one's group and output.

use std::cell::Cell;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::Command;

use proxhost_plugin_api::Error;

use super::faults::out_of_turn;
use super::link::{Link, Reply};
use super::manifest::Declarations;
use super::{Loaded, Program, Runtime, script};
use crate::os::{Death, plugin_environment};
use crate::plugins::file::{PluginFile, matlab};

const VARIABLE: &str = "PROXHOST_OCTAVE";
pub const PROGRAM: Program = Program { variable: VARIABLE, usual: "octave" };

/// One function file, whose main function comes first.
const RUNNER: &str = concat!(
    include_str!("../octave/server.m"),
    include_str!("../octave/wire.m"),
    include_str!("../octave/json.m"),
    include_str!("../octave/faults.m"),
    include_str!("../octave/values.m"),
    include_str!("../octave/linear.m"),
    include_str!("../octave/constraints.m"),
    include_str!("../octave/import.m"),
    include_str!("../octave/manifest.m"),
    include_str!("../octave/solver.m"),
    include_str!("../octave/family.m"),
);

struct Octave {
    plugin: PathBuf,
    main_function: String,
    /// The process that told of the declarations, until it is needed.
    spare: Cell<Option<Link>>,
}

pub fn import(file: &PluginFile) -> Result<Box<dyn Loaded>, String> {
    let main_function = matlab::main_function(&file.path).ok_or(
        "it is a helper, and no plugin. A plugin's code starts with `function plugin = NAME()`",
    )?;
    if is_utf16(&file.path) {
        return Err("it is saved as UTF-16, which Octave can't read. Save it as UTF-8".to_owned());
    }
    let octave = Octave { plugin: file.path.clone(), main_function, spare: Cell::new(None) };
    let (link, declarations) = octave.start()?;
    octave.spare.set(Some(link));
    script(file, declarations, octave)
}

fn is_utf16(path: &Path) -> bool {
    let mut start = [0; 2];
    let _ = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    matches!(start, [0xff, 0xfe] | [0xfe, 0xff])
}

impl Octave {
    /// Returns once the plugin's main function has.
    fn start(&self) -> Result<(Link, Declarations), String> {
        let folder = tempfile::tempdir()
            .and_then(|folder| {
                fs::write(folder.path().join("proxhost_runner.m"), RUNNER).map(|()| folder)
            })
            .map_err(|error| format!("can't write a file for Octave: {error}. Set TMPDIR"))?;
        let program = PROGRAM.chosen();
        let octave = program.display();
        let mut link = self.spawn(&program, folder.path()).map_err(|error| {
            format!(
                "`{octave}` did not start: {error}. Install GNU Octave (the package `octave`), or \
                 name it in {VARIABLE}"
            )
        })?;
        match link.receive() {
            Ok((Reply::Loaded(declarations), _)) => Ok((link, declarations)),
            Ok((Reply::Failed(cause), _)) => Err(cause),
            Ok(_) => Err(out_of_turn().to_string()),
            Err(error) => Err(format!(
                "`{octave}` {} before it had loaded the file. Call the file's main function in it \
                 to see why, and see that it is GNU Octave 7 or later ({VARIABLE} names another)",
                link.ending(&error)
                    .map_or(format!("was lost ({error})"), |end| Death::Ended(end).to_string())
            )),
        }
    }

    fn spawn(&self, program: &Path, runner_folder: &Path) -> io::Result<Link> {
        let (ours, theirs) = UnixStream::pair()?;
        let plugins: Vec<OsString> = matlab::plugins_beside(&self.plugin)
            .filter_map(|path| path.file_stem().map(OsStr::to_owned))
            .collect();
        let child = Command::new(program)
            .args(["--norc", "--quiet", "--no-history", "--no-window-system", "--path"])
            .arg(runner_folder)
            .args(["--eval", "proxhost_runner"])
            .env("PROXHOST_PLUGIN", &self.plugin)
            .env("PROXHOST_PLUGIN_MAIN", &self.main_function)
            .env("PROXHOST_PLUGINS_BESIDE", plugins.join(OsStr::new("/")))
            .envs(plugin_environment())
            .stdin(OwnedFd::from(theirs))
            .spawn()?;
        Ok(Link::to_child(ours, child))
    }
}

impl Runtime for Octave {
    fn fresh_process(&self) -> Result<Link, Error> {
        self.spare.take().map_or_else(|| Ok(self.start().map_err(Error::new)?.0), Ok)
    }

    fn can_be_forked(&self) -> bool {
        false
    }

    fn is_lost(&self) -> bool {
        false
    }
}
