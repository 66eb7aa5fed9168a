//! What came of each check, and how it is shown.

use serde::{Deserialize, Serialize};

use crate::text::{TERMINAL_WIDTH, counted, printable_lines};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Grade {
    Passed,
    /// Nothing is wrong, but there is something to know.
    Noted,
    /// It will run, but may score worse than it could.
    Warned,
    Failed,
    Crashed,
    /// There was nothing to check.
    Skipped,
}

impl Grade {
    fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Noted => "note",
            Self::Warned => "warning",
            Self::Failed => "FAILED",
            Self::Crashed => "CRASHED",
            Self::Skipped => "skipped",
        }
    }

    pub fn is_remark(self) -> bool {
        matches!(self, Self::Noted | Self::Warned)
    }

    pub fn is_fault(self) -> bool {
        matches!(self, Self::Failed | Self::Crashed)
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Finding {
    pub name: String,
    pub grade: Grade,
    /// What was seen.
    pub detail: String,
    /// What to do about a fault or a remark.
    pub advice: String,
}

/// One line for each check, and advice under any fault or remark.
pub fn describe(findings: &[Finding]) -> String {
    let margin = " ".repeat(29);
    let fold = |first: &str, text: &str| {
        let options =
            textwrap::Options::new(TERMINAL_WIDTH).initial_indent(first).subsequent_indent(&margin);
        textwrap::fill(&printable_lines(text), options) + "\n"
    };
    let mut text = String::new();
    for finding in findings {
        text +=
            &fold(&format!("{:<8} {:<19} ", finding.grade.name(), finding.name), &finding.detail);
        if (finding.grade.is_fault() || finding.grade.is_remark()) && !finding.advice.is_empty() {
            text += &fold(&margin, &format!("Advice: {}", finding.advice));
        }
    }
    text
}

pub fn conclusion(findings: &[Finding]) -> String {
    match findings.iter().filter(|finding| finding.grade.is_fault()).count() {
        0 => "No check failed.".to_owned(),
        faults => format!("{} failed.", counted(faults, "check")),
    }
}

/// A plugin's worst grade, and the checks that gave it.
pub fn summary_line(plugin: &str, findings: &[Finding]) -> String {
    let with_grade = |grade| {
        let graded = findings.iter().filter(|finding| finding.grade == grade);
        let names: Vec<_> = graded.map(|finding| finding.name.as_str()).collect();
        (!names.is_empty())
            .then(|| format!("{:<8} {plugin} ({})\n", grade.name(), names.join(", ")))
    };
    let worst = [Grade::Crashed, Grade::Failed, Grade::Warned].into_iter().find_map(with_grade);
    worst.unwrap_or_else(|| format!("{:<8} {plugin}\n", Grade::Passed.name()))
}
