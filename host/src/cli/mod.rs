//! The command line: arguments in, exit status out.

mod args;
mod check;
mod compare;
mod console;
mod new;
mod replay;
mod report;
mod run;
mod slurm;
mod solve;
mod task;
mod units;
mod verify;
mod view;
mod work;

use std::process::ExitCode;

use anyhow::{Context, Result};
use args::{Arguments, Command, Duty, ListArguments, PluginArguments};
use nix::sys::signal::{SigSet, Signal};

use crate::plugins::{self, Catalog, Inspector, LeftOut};
use crate::reports::terminal;
use crate::{checks, workers};

/// How a command that did its work ended. One that could not start returns an error instead.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Clean,
    /// A plugin did not load, a run failed, crashed or timed out, or a comparison found a fall.
    WithFaults,
}

impl Ending {
    fn clean_if(clean: bool) -> Self {
        if clean { Self::Clean } else { Self::WithFaults }
    }
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::read();
    // A limit on file size is then an error like a full disk, and not sudden death.
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    match dispatch(arguments.command.unwrap_or(Command::Run(arguments.run))) {
        Ok(Ending::Clean) => ExitCode::SUCCESS,
        Ok(Ending::WithFaults) => ExitCode::from(1),
        Err(error) => {
            console::error(&error);
            ExitCode::from(2)
        }
    }
}

fn dispatch(command: Command) -> Result<Ending> {
    match command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Solve(arguments) => solve::solve(&arguments),
        Command::List(arguments) => list(&arguments),
        Command::New(arguments) => new::new(&arguments),
        Command::Report(arguments) => report::report(&arguments),
        Command::Merge(arguments) => report::merge(&arguments),
        Command::Compare(arguments) => compare::compare(&arguments),
        Command::Check(arguments) => check::check(&arguments),
        Command::Verify(arguments) => verify::verify(&arguments),
        Command::Replay(arguments) => replay::replay(&arguments),
        Command::Task(arguments) => task::task(&arguments),
        Command::Worker { duty } => serve(duty),
    }
}

fn serve(duty: Duty) -> Result<Ending> {
    let served = match duty {
        Duty::Inspect => plugins::serve(),
        Duty::Examine => checks::serve(),
        Duty::Run => workers::serve(),
    };
    served.context("`worker` is for proxhost's own use")?;
    Ok(Ending::Clean)
}

fn list(arguments: &ListArguments) -> Result<Ending> {
    let catalog = discover(&arguments.plugins, &mut Inspector::default())?;
    let show = if arguments.json { terminal::plugins_as_json } else { terminal::plugins };
    console::print(&show(&catalog))?;
    Ok(Ending::clean_if(catalog.left_out.is_empty()))
}

fn discover(plugins: &PluginArguments, inspector: &mut Inspector) -> Result<Catalog> {
    let catalog = Catalog::discover(&plugins.folders, inspector)?;
    warn_of(&catalog.warnings, &catalog.left_out);
    Ok(catalog)
}

fn warn_of(warnings: &[String], left_out: &[LeftOut]) {
    warnings.iter().for_each(|warning| console::warn(warning));
    left_out.iter().for_each(|file| console::warn(&file.to_string()));
}
