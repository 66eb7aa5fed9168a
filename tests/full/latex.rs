//! The tables, the figures and the article, through pdflatex.

use std::process::Command;

use proxhost_tests::{Finished, Scratch, bowl_suite};

const DOCUMENT: &str = r"\documentclass{article}
\usepackage{booktabs,graphicx}
\begin{document}
\input{results/tables.tex}
\end{document}
";

#[track_caller]
fn typeset(scratch: &Scratch) {
    compile(scratch, DOCUMENT);
}

/// The article, with those of its other files that `is_added` picks.
#[track_caller]
fn typeset_article(scratch: &Scratch, is_added: impl Fn(&str) -> bool) {
    let line = |line: &str| match line.strip_prefix(r"% \input") {
        Some(file) if is_added(file) => format!("\\input{file}\\clearpage\n"),
        _ => format!("{line}\n"),
    };
    let article: String = scratch.read("results/article.tex").lines().map(line).collect();
    compile(scratch, &article.replace(r"\input{", r"\input{results/"));
}

/// It must lose no character, and stay on its pages.
#[track_caller]
fn compile(scratch: &Scratch, document: &str) {
    scratch.write("paper.tex", document);
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]);
    // Fonts that it has to draw stay in the scratch folder.
    pdflatex.current_dir(scratch.path("")).env("TEXMFVAR", scratch.path("fonts"));
    Finished::of(&mut pdflatex).exits(0).prints("Output written on paper.pdf");
    let log =
        String::from_utf8_lossy(&std::fs::read(scratch.path("paper.log")).unwrap()).into_owned();
    assert!(!log.contains("Missing character") && !log.contains("Overfull"), "{log}");
}

#[test]
fn the_tables_of_the_built_in_suites_compile() {
    for arguments in ["--instances 1", "--suite classic --budget 20"] {
        let scratch = Scratch::new();
        scratch.proxhost(arguments).exits(0);
        typeset(&scratch);
    }
}

#[test]
fn awkward_names_and_every_kind_of_note_compile() {
    let names: [String; 7] = [
        "my_solver 100% R&D #1".into(),
        r"[*]\input{x} $a^b$ ~".into(),
        ('!'..='~').collect(),
        ('¡'..='ÿ').collect(),
        ('Ā'..='ſ').collect(),
        "Lukšan–Vlček — ∞… 中文 λ 🙂 e\u{301}".into(),
        "W".repeat(190),
    ];
    let mut suite = bowl_suite("flaw = 'local-optimum'", &[]);
    for (steps, name) in names.iter().enumerate() {
        let name = serde_json::to_string(name).unwrap();
        suite += &format!(
            "[[solver]]\nname = 'scripted'\nlabel = {name}\noptions = {{ steps = {steps} }}\n\
             [[case]]\nfamily = 'bowl'\nname = {name}\nscore = 'gap'\ninstances = 1\n\
             params = {{ n = {}, flaw = 'unknown-optimum' }}\n",
            steps + 1
        );
    }
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(suite, "").exits(0);
    scratch.proxhost("report results --budget 4").exits(0);
    typeset(&scratch);
    typeset_article(&scratch, |file| file.contains("tables/") || file.contains("convergence"));
}

#[test]
fn an_article_on_hard_compiles_from_commands_alone() {
    let scratch = Scratch::new();
    scratch.proxhost("--suite hard --instances 2 --budget 200 --solvers mosaic,pbun,bfgs").exits(0);
    typeset_article(&scratch, |file| file.contains("tables/") || file.contains("spiral"));
}
