//! Plugins that an interpreter runs, in processes of its own. The host links none.

mod arrays;
mod extensions;
mod faults;
mod instance;
mod link;
mod manifest;
pub mod octave;
pub mod python;
mod remote;
mod run;

use std::env;
use std::io;
use std::path::PathBuf;

use faults::out_of_turn;
use link::{Link, Reply, Request};
use manifest::Declarations;
use proxhost_plugin_api::{
    Converged, Error, Instance, Manifest, OracleSource, Stop, Task, Value, Values,
};
use serde_json::Value as Json;

use super::Loaded;
use crate::plugins::PluginFile;

/// What differs between the languages.
trait Runtime {
    /// A process in which the file is imported, and nothing else has happened.
    fn fresh_process(&self) -> Result<Link, Error>;

    /// Notes the process that is about to build an instance.
    fn note_builder(&self, _link: &Link) -> io::Result<()> {
        Ok(())
    }

    /// See [`Loaded::can_be_forked`].
    fn can_be_forked(&self) -> bool;

    /// See [`Loaded::is_lost`].
    fn is_lost(&self) -> bool;
}

struct Script<R> {
    runtime: R,
    manifest: Manifest,
    interpreter: String,
}

fn script(
    file: &PluginFile,
    declarations: Declarations,
    runtime: impl Runtime + 'static,
) -> Result<Box<dyn Loaded>, String> {
    let name = file.path.file_stem().unwrap_or_default().to_string_lossy();
    let interpreter = declarations.interpreter.clone();
    Ok(Box::new(Script { runtime, interpreter, manifest: declarations.into_manifest(&name)? }))
}

/// A language's interpreter.
#[derive(Clone, Copy)]
pub struct Program {
    pub variable: &'static str,
    usual: &'static str,
}

impl Program {
    /// The one that the variable names, or else the usual one.
    pub fn chosen(self) -> PathBuf {
        let named = env::var_os(self.variable).filter(|name| !name.is_empty());
        named.unwrap_or(self.usual.into()).into()
    }
}

pub const INTERPRETERS: [Program; 2] = [python::PROGRAM, octave::PROGRAM];

impl<R: Runtime> Loaded for Script<R> {
    fn manifest(&self) -> Result<Manifest, Error> {
        Ok(self.manifest.clone())
    }

    fn interpreter(&self) -> Option<String> {
        Some(self.interpreter.clone())
    }

    fn check(&self, values: &Values) -> Result<(), Error> {
        match self.runtime.fresh_process()?.ask(&Request::Check(to_json(values)))? {
            (Reply::Accepted, _) => Ok(()),
            _ => Err(out_of_turn()),
        }
    }

    fn solve(
        &self,
        task: Task<'_>,
        options: &Values,
        oracle: &mut dyn OracleSource,
    ) -> Result<Converged, Stop> {
        run::solve(self.runtime.fresh_process()?, task, to_json(options), oracle)
    }

    fn build(&self, parameters: &Values, seed: u64) -> Result<Instance, Error> {
        let mut link = self.runtime.fresh_process()?;
        self.runtime.note_builder(&link)?;
        match link.ask(&Request::Build { parameters: to_json(parameters), seed })? {
            (Reply::Built { convex }, arrays) => instance::adopt(link, convex, &arrays),
            _ => Err(out_of_turn()),
        }
    }

    fn can_be_forked(&self) -> bool {
        self.runtime.can_be_forked()
    }

    fn is_lost(&self) -> bool {
        self.runtime.is_lost()
    }
}

fn to_json(values: &Values) -> Json {
    let convert = |value: &Value| match value {
        Value::Auto => Json::Null,
        &Value::Integer(number) => number.into(),
        &Value::Real(number) => number.into(),
        &Value::Flag(flag) => flag.into(),
        Value::Text(text) => text.as_str().into(),
    };
    values.iter().map(|(name, value)| (name, convert(value))).collect()
}
