//! What runs are made on, as a paper would state it.

use std::fs;

use crate::plan::Plan;

pub struct Platform {
    processor: String,
    /// The interpreter, if any, of each case and of each entrant.
    cases: Vec<Option<String>>,
    entrants: Vec<Option<String>>,
}

impl Platform {
    pub fn of(plan: &Plan) -> Self {
        let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model =
            processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
        Self {
            processor: model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).to_owned(),
            cases: plan.cases.iter().map(|case| case.family.interpreter.clone()).collect(),
            entrants: plan.entrants.iter().map(|it| it.solver.interpreter.clone()).collect(),
        }
    }

    pub fn of_run(&self, case: usize, entrant: usize) -> String {
        let interpreters = self.cases[case].iter().chain(&self.entrants[entrant]);
        interpreters.fold(self.processor.clone(), |lines, name| lines + "\n" + name)
    }
}
