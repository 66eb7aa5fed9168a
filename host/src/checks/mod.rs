//! The named checks of `proxhost check`. They run in a worker, and call the plugin only in children.

mod audit;
mod family;
mod finding;
mod grain;
mod loading;
mod parts;
mod proof;
mod search;
mod slopes;
mod solver;
mod survey;
mod test_constraints;

use std::time::{Duration, SystemTime};
use std::{io, thread};

use proxhost_plugin_api::{Requirements, Role, Values};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::audit::Audit;
pub use self::finding::{Finding, Grade, conclusion, describe, summary_line};
pub use self::loading::unloadable;
pub use self::proof::Proof;
use crate::os::{Cell, WorkerHandle, become_worker, isolate};
use crate::plugins::load::{Loaded, checked_manifest};
use crate::plugins::{Plugin, Shelf, describe_death, describe_loss};
use crate::workers::Limits;

/// What a check saw: `Ok` if it passed.
type Observation = Result<String, (Grade, String)>;

fn fail<T>(detail: impl Into<String>) -> Result<T, (Grade, String)> {
    Err((Grade::Failed, detail.into()))
}

fn warn(detail: impl Into<String>) -> Observation {
    Err((Grade::Warned, detail.into()))
}

fn note(detail: impl Into<String>) -> Observation {
    Err((Grade::Noted, detail.into()))
}

fn skip(detail: &str) -> Observation {
    Err((Grade::Skipped, detail.to_owned()))
}

/// False for NaN.
fn within(gap: f64, tolerance: f64) -> bool {
    gap.abs() <= tolerance
}

struct Check {
    name: &'static str,
    advice: &'static str,
    /// Whether the later checks make sense only if this one passes.
    is_basic: bool,
    run: fn(&Subject) -> Observation,
}

/// The plugin under examination.
struct Subject<'a> {
    plugin: &'a dyn Loaded,
    requirements: Requirements,
    stateless: bool,
    values: &'a Values,
    limits: Limits,
}

impl Subject<'_> {
    /// Runs `body` in a process of its own, as a real run would be.
    fn isolated<T: Serialize + DeserializeOwned>(
        &self,
        body: impl FnOnce(&Cell<Result<T, (Grade, String)>>) -> Result<T, (Grade, String)>,
    ) -> Result<T, (Grade, String)> {
        let child = isolate(self.limits.time, |cell| {
            cell.limit_memory(self.limits.memory);
            let loaded = self.plugin.prepare(&|grace| cell.restart_clock(grace));
            loaded.or_else(|error| fail(error.to_string()))?;
            body(cell)
        });
        let child = child.or_else(|error| fail(format!("no process could be started: {error}")))?;
        child.answer.unwrap_or_else(|death| {
            Err((Grade::Crashed, describe_death("it", death, &child.output)))
        })
    }
}

const SETTINGS: Check = Check {
    name: "settings",
    advice: "Give it defaults that its own check accepts.",
    is_basic: true,
    run: |subject| {
        subject.isolated(|_| {
            subject.plugin.check(subject.values).or_else(|error| fail(error.to_string()))
        })?;
        Ok("it accepts its settings".to_owned())
    },
};

/// What came of every check of a plugin that loads.
pub fn examine(plugin: &Plugin, values: &Values, limits: Limits) -> Vec<Finding> {
    let request = (&plugin.file, values, limits);
    let answer = WorkerHandle::start("examine").and_then(|mut worker| worker.ask(&request));
    match answer.map_err(describe_loss).flatten() {
        Ok(findings) => [loading::findings(plugin), findings].into_iter().flatten().collect(),
        Err(cause) => vec![unloadable(cause)],
    }
}

/// `proxhost worker examine`: the other end of [`examine`].
pub fn serve() -> io::Result<()> {
    let mut channel = become_worker()?;
    let (file, values, limits) = channel.receive()?;
    let mut shelf = Shelf::default();
    shelf.stock(&file);
    channel.send(&shelf.get(&file).and_then(|plugin| make_checks(plugin, &values, limits)))
}

fn make_checks(
    plugin: &dyn Loaded,
    values: &Values,
    limits: Limits,
) -> Result<Vec<Finding>, String> {
    let manifest = checked_manifest(plugin)?;
    let (requirements, stateless) = (manifest.requirements, manifest.stateless);
    let subject = Subject { plugin, requirements, stateless, values, limits };
    let checks = if manifest.role == Role::Solver { solver::CHECKS } else { family::CHECKS };
    let mut findings = Vec::new();
    let mut is_hopeless = false;
    for check in [&SETTINGS].into_iter().chain(checks) {
        let observed = if is_hopeless {
            skip("an earlier check must pass first")
        } else {
            (check.run)(&subject)
        };
        let (grade, detail) = observed.map_or_else(|fault| fault, |detail| (Grade::Passed, detail));
        // Later checks would only repeat the news, and a timeout is slow to repeat.
        is_hopeless |= grade == Grade::Crashed || (grade == Grade::Failed && check.is_basic);
        let advice = match grade {
            Grade::Crashed => {
                "Run it in a suite, and then under a debugger with `proxhost replay`."
            }
            _ => check.advice,
        };
        findings.push(Finding {
            name: check.name.to_owned(),
            grade,
            detail,
            advice: advice.to_owned(),
        });
    }
    Ok(findings)
}

/// So that a generator seeded from the clock gives itself away.
fn wait_for_the_next_second() {
    let into_second = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.subsec_millis());
    thread::sleep(Duration::from_millis((1020 - into_second).into()));
}
