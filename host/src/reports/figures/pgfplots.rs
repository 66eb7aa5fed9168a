//! A chart as a LaTeX figure. Its coordinates are the data's, to the resolution of the SVG.

use std::fmt::{Error, Write};

use super::axis::{Axis, Tick};
use super::chart::{Chart, Drawing, Series};
use super::path::Point;
use crate::reports::latex::{caption, escape, spell};
use crate::text::abridged;

const OPENING: &str = r"% A figure from proxhost, to be \input. It needs \usepackage{pgfplots}.
\begin{figure}[htbp]\centering
\begin{tikzpicture}";

const STYLE: &str = r"width=0.95\linewidth, height=0.6\linewidth, grid=major, grid style={black!10},
  scaled ticks=false, enlargelimits=0.01, tick label style={font=\footnotesize}, label style={font=\small},
  legend cell align=left, legend style={font=\footnotesize, draw=none, at={(0.5,-0.22)}, anchor=north},";

/// In characters, across the page.
const LEGEND_WIDTH: usize = 64;
const LONGEST_LABEL: usize = 32;

pub fn figure(chart: &Chart, file: &str) -> Result<String, Error> {
    let mut text = format!("{OPENING}\n");
    for (rank, Series { pen, .. }) in chart.series.iter().enumerate() {
        writeln!(text, r"\definecolor{{pen{rank}}}{{HTML}}{{{}}}", pen.colour[1..].to_uppercase())?;
    }
    let label = |series: &Series| abridged(&spell(&series.label), LONGEST_LABEL);
    let labels: Vec<_> = chart.series.iter().map(label).collect();
    let widest = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    let columns = (LEGEND_WIDTH / (widest + 8)).max(1);
    let (x, y) = (axis("x", &chart.x), axis("y", &chart.y));
    writeln!(text, "\\begin{{axis}}[{STYLE}\n  legend columns={columns},\n  {x},\n  {y}]")?;

    for (rank, (Series { pen, .. }, label)) in chart.series.iter().zip(labels).enumerate() {
        let Drawing { line, band, markers } = chart.drawing(rank);
        let (stroke, marks) = (format!("thick, {}", pen.pgf_dash()), pen.pgf_marks());
        let mut plot = |style: &str, points: &[Point]| {
            if points.is_empty() {
                return Ok(());
            }
            let points = coordinates(chart, points);
            writeln!(text, r"\addplot[forget plot, pen{rank}, {style}] coordinates {{{points}}};")
        };
        plot("draw=none, fill, fill opacity=0.09", &band)?;
        plot(&stroke, &line)?;
        plot(&format!("only marks, {marks}"), &markers)?;
        writeln!(
            text,
            r"\addlegendimage{{pen{rank}, {stroke}, {marks}}}\addlegendentry{{{}}}",
            escape(&label)
        )?;
    }
    let caption =
        caption(format!("{}. {}. {}", chart.title, chart.subtitle, chart.caption).trim_end());
    writeln!(text, "\\end{{axis}}\n\\end{{tikzpicture}}")?;
    writeln!(text, "{caption}\\label{{fig:{file}}}\n\\end{{figure}}")?;
    Ok(text)
}

fn axis(name: &str, axis: &Axis) -> String {
    let mode = if axis.is_log { "log" } else { "normal" };
    let (low, high, label) = (axis.value_at(0.0), axis.value_at(1.0), escape(axis.label));
    let list =
        |item: fn(&Tick) -> String| axis.ticks.iter().map(item).collect::<Vec<_>>().join(",");
    let places = list(|tick| format!("{:.6e}", tick.value));
    let texts = list(|Tick { text, exponent, .. }| match exponent {
        Some(exponent) => format!("{{${text}^{{{}}}$}}", exponent.replace('−', "-")),
        None => format!("{{{}}}", escape(text)),
    });
    format!(
        "{name}mode={mode}, {name}min={low:.6e}, {name}max={high:.6e}, {name}label={{{label}}}, \
         {name}tick={{{places}}}, {name}ticklabels={{{texts}}}"
    )
}

fn coordinates(chart: &Chart, points: &[Point]) -> String {
    let pairs = points.iter().map(|&point| chart.values_at(point));
    pairs.map(|(x, y)| format!("({x:.3e},{y:.3e})")).collect::<Vec<_>>().join(" ")
}
