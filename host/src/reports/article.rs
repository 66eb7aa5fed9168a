//! `article.tex`: a results section that compiles as it is, out of `tables/` and `figures/`.

use std::io::{Result, Write};

use super::figures::Figures;
use super::latex::escape;
use super::tables::{Table, Tables};

const PREAMBLE: &str = r"% Run pdflatex on this file, in its folder. The lines that are commented out add the rest.
\documentclass{article}
\usepackage{booktabs,graphicx,pgfplots}
\pgfplotsset{compat=1.16}
\begin{document}
\raggedright
\section{Results}";

/// LaTeX holds only so many floats at a time.
const FLOATS_IN_A_BATCH: usize = 8;

pub fn write(tables: &Tables, figures: &Figures, file: &mut dyn Write) -> Result<()> {
    writeln!(file, "{PREAMBLE}")?;
    tables.cautions.iter().try_for_each(|caution| writeln!(file, "\n{}", escape(caution)))?;
    for verdict in &tables.verdicts {
        let (subject, label) = (escape(&verdict.subject), &verdict.table.file);
        writeln!(
            file,
            "\n\\paragraph{{{subject}}} {} See Table~\\ref{{tab:{label}}}.",
            escape(&verdict.sentence)
        )?;
    }

    let table = |is_used| move |table: &Table| (is_used, format!("tables/{}", table.file));
    let rankings = tables.verdicts.iter().map(|verdict| &verdict.table);
    let main = rankings.chain(&tables.problems).chain([&tables.times]).map(table(true));
    let others = tables.cases.iter().chain(&tables.head_to_head).map(table(false));
    // The first figures of a kind are those over all problems, if there are several families.
    let galleries =
        [&figures.score_profiles, &figures.performance_profiles, &figures.data_profiles];
    let drawn = galleries.into_iter().zip([1, 2, 2]).chain([(&figures.convergence, 0)]);
    let drawn = drawn.flat_map(|(gallery, used)| {
        (0..).zip(&gallery.figures).map(move |(i, it)| (i < used, format!("figures/{}", it.file)))
    });
    let (used, unused): (Vec<_>, Vec<_>) = main.chain(others).chain(drawn).partition(|it| it.0);
    for batch in used.chunks(FLOATS_IN_A_BATCH) {
        writeln!(file)?;
        batch.iter().try_for_each(|(_, name)| writeln!(file, r"\input{{{name}}}"))?;
        writeln!(file, r"\clearpage")?;
    }
    unused.iter().try_for_each(|(_, name)| writeln!(file, r"% \input{{{name}}}"))?;
    writeln!(file, r"\end{{document}}")
}
