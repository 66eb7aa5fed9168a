use super::WIDTH;
use crate::checks::Finding;
use crate::text::{counted, printable_lines};

/// One line for each check, and advice under any that went wrong.
pub fn findings(findings: &[Finding]) -> String {
    let margin = " ".repeat(29);
    let fold = |first: &str, text: &str| {
        let options =
            textwrap::Options::new(WIDTH).initial_indent(first).subsequent_indent(&margin);
        textwrap::fill(&printable_lines(text), options) + "\n"
    };
    let mut text = String::new();
    for finding in findings {
        text +=
            &fold(&format!("{:<8} {:<19} ", finding.grade.name(), finding.name), &finding.detail);
        if finding.grade.is_fault() && !finding.advice.is_empty() {
            text += &fold(&margin, &format!("Advice: {}", finding.advice));
        }
    }
    match findings.iter().filter(|finding| finding.grade.is_fault()).count() {
        0 => text + "\nNo check failed.\n",
        faults => text + &format!("\n{} failed.\n", counted(faults, "check")),
    }
}
