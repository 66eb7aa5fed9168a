//! Python files as plugins.
//!
//! ```text
//! worker ············ interpreter    imports the file once
//! └─ instance ······· └─ fork        calls a family's `problem`
//!    └─ run ·········    └─ fork     calls its function
//! ```
//!
//! The Python processes mirror the host's, so start-up and imports are paid once and no run sees
//! what another left behind. A solver's run forks straight from its own interpreter. Threads
//! don't survive a fork, so a file that starts some is imported by each fork instead.

use std::cell::RefCell;
use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Child, Command};

use proxhost_plugin_api::Error;

use super::faults::out_of_turn;
use super::link::{Link, Reply, Request};
use super::manifest::Declarations;
use super::{Loaded, Program, Runtime, script};
use crate::os::{Death, plugin_environment};
use crate::plugins::PluginFile;

const VARIABLE: &str = "PROXHOST_PYTHON";
pub const PROGRAM: Program = Program { variable: VARIABLE, usual: "python3" };

macro_rules! module {
    ($name:literal) => {
        (
            concat!("proxhost_runner.", $name),
            include_str!(concat!("../python/proxhost_runner/", $name, ".py")),
        )
    };
}

/// Each module comes after those that it imports.
const RUNNER: [(&str, &str); 16] = [
    ("proxhost_runner", include_str!("../python/proxhost_runner/__init__.py")),
    module!("wire"),
    module!("faults"),
    module!("vectors"),
    module!("matrices"),
    module!("linear"),
    module!("constraints"),
    module!("parts"),
    module!("manifest"),
    module!("oracle"),
    module!("forks"),
    module!("family"),
    module!("fingerprints"),
    module!("inputs"),
    module!("importing"),
    module!("server"),
];

struct Python {
    interpreter: Interpreter,
    imports_in_forks: bool,
    /// A fork that has imported the file, and done nothing else yet.
    spare: RefCell<Option<Link>>,
    /// The fork that holds the last instance.
    builder: RefCell<Option<Link>>,
}

pub fn import(file: &PluginFile) -> Result<Box<dyn Loaded>, String> {
    let (interpreter, declarations) = Interpreter::start(file)?;
    let (spare, declarations) = match declarations {
        Some(declarations) => (None, declarations),
        None => import_in_fork(&interpreter)
            .map(|(link, declarations)| (Some(link), declarations))
            .map_err(|error| error.to_string())?,
    };
    let imports_in_forks = spare.is_some();
    let python =
        Python { interpreter, imports_in_forks, spare: spare.into(), builder: None.into() };
    script(file, declarations, python)
}

fn import_in_fork(interpreter: &Interpreter) -> Result<(Link, Declarations), Error> {
    let mut link = interpreter.link.fork()?;
    match link.ask(&Request::Load)? {
        (Reply::Loaded(declarations), _) => Ok((link, declarations)),
        _ => Err(out_of_turn()),
    }
}

impl Runtime for Python {
    fn fresh_process(&self) -> Result<Link, Error> {
        // The interpreter waits for one fork at a time, and this copy would keep the last one alive.
        self.builder.take();
        match self.spare.take() {
            Some(link) => Ok(link),
            None if self.imports_in_forks => Ok(import_in_fork(&self.interpreter)?.0),
            None => self.interpreter.link.fork(),
        }
    }

    fn note_builder(&self, link: &Link) -> io::Result<()> {
        self.builder.replace(Some(link.try_clone()?));
        Ok(())
    }

    fn can_be_forked(&self) -> bool {
        let builder = self.builder.borrow();
        let link = builder.as_ref().unwrap_or(&self.interpreter.link).try_clone();
        let reply = link.map_err(Error::from).and_then(|mut link| link.ask(&Request::CanFork));
        matches!(reply, Ok((Reply::CanFork(true), _)))
    }

    fn is_lost(&self) -> bool {
        self.interpreter.link.is_lost() || self.builder.borrow().as_ref().is_some_and(Link::is_lost)
    }
}

struct Interpreter {
    process: Child,
    link: Link,
}

impl Interpreter {
    /// Returns once the plugin is imported, with what it declares. If it starts threads, the import
    /// is left to each fork.
    fn start(plugin: &PluginFile) -> Result<(Self, Option<Declarations>), String> {
        let program = PROGRAM.chosen();
        let python = program.display();
        let mut interpreter = Self::spawn(&program, plugin).map_err(|error| {
            format!("`{python}` did not start: {error}. Install Python 3, or name it in {VARIABLE}")
        })?;
        match interpreter.link.receive() {
            Ok((Reply::Loaded(declarations), _)) => Ok((interpreter, Some(declarations))),
            Ok((Reply::Accepted, _)) => Ok((interpreter, None)),
            Ok((Reply::Failed(cause), _)) => Err(cause),
            Ok(_) => Err(out_of_turn().to_string()),
            Err(_) => Err(format!(
                "`{python}` {} before it had imported the file. Run the file with it to see why, \
                 and see that it is Python 3.8 or later ({VARIABLE} names another)",
                Death::Ended(interpreter.process.wait().map_err(|error| error.to_string())?)
            )),
        }
    }

    fn spawn(program: &Path, plugin: &PluginFile) -> io::Result<Self> {
        let (mut ours, theirs) = UnixStream::pair()?;
        let process = Command::new(program)
            .args(["-u", "-B", "-c", include_str!("../python/boot.py")])
            .arg(if plugin.starts_threads { "later" } else { "now" })
            .arg(&plugin.path)
            .env("PROXHOST_JOURNAL", &plugin.journal)
            .envs(plugin_environment())
            .stdin(OwnedFd::from(theirs))
            .spawn()?;
        // If the write fails, the exit status says why.
        let _ = writeln!(ours, "{}", serde_json::to_string(&RUNNER)?);
        Ok(Self { process, link: Link::new(ours) })
    }
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
