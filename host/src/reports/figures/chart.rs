//! Lays a chart out for `chart.svg`. Lengths are in half pixels.

use serde::Serialize;

use super::axis::Axis;
use super::path::{self, Point};
use super::pen::Pen;
use crate::text::printable;

const WIDTH: i32 = 1040;
const LEFT: i32 = 132;
const PLOT_WIDTH: i32 = 868;
const PLOT_HEIGHT: i32 = 500;
const LINE_HEIGHT: i32 = 32;
/// The legend, relative to the plot.
const LEGEND_TOP: i32 = PLOT_HEIGHT + 122;
const LEGEND_LEFT: i32 = -60;
const LEGEND_WIDTH: i32 = WIDTH - LEFT - LEGEND_LEFT;
/// What a legend's entry needs beside its text.
const KEY_WIDTH: i32 = 104;
const MOST_MARKERS_PER_CURVE: i32 = 4;
/// How many markers fit side by side.
const MARKER_PLACES: i32 = 40;

pub struct Chart {
    pub title: String,
    pub subtitle: String,
    pub caption: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

pub struct Series {
    pub label: String,
    pub pen: Pen,
    /// From left to right.
    pub line: Vec<(f64, f64)>,
    /// The outline of a shaded area, if there is one.
    pub band: Vec<(f64, f64)>,
}

#[derive(Serialize)]
pub struct Layout {
    width: i32,
    height: i32,
    left: i32,
    top: i32,
    line_height: i32,
    title: Vec<String>,
    subtitle: String,
    caption: String,
    x: Ruler,
    y: Ruler,
    curves: Vec<Curve>,
}

#[derive(Serialize)]
struct Ruler {
    label: &'static str,
    length: i32,
    ticks: Vec<Mark>,
}

#[derive(Serialize)]
struct Mark {
    at: i32,
    text: String,
    exponent: Option<String>,
}

#[derive(Serialize)]
struct Curve {
    pen: Pen,
    line: String,
    band: String,
    markers: String,
    key: Key,
}

/// An entry of the legend.
#[derive(Serialize)]
struct Key {
    x: i32,
    y: i32,
    lines: Vec<String>,
}

/// A series on the grid.
pub struct Drawing {
    pub line: Vec<Point>,
    pub band: Vec<Point>,
    pub markers: Vec<Point>,
}

impl Chart {
    pub fn lay_out(&self) -> Layout {
        // The title's type is larger, and bold.
        let title = wrap(&printable(&self.title), (WIDTH - LEFT) * 5 / 6);
        let top = title.len() as i32 * LINE_HEIGHT + 52;
        let labels: Vec<_> = self.series.iter().map(|series| &*series.label).collect();
        let (keys, bottom) = legend(&labels);
        Layout {
            width: WIDTH,
            height: top + bottom,
            left: LEFT,
            top,
            line_height: LINE_HEIGHT,
            title,
            subtitle: self.subtitle.clone(),
            caption: self.caption.clone(),
            x: Ruler::new(&self.x, PLOT_WIDTH, |value| self.point((value, 0.0)).0),
            y: Ruler::new(&self.y, PLOT_HEIGHT, |value| self.point((0.0, value)).1),
            curves: keys.into_iter().enumerate().map(|(rank, key)| self.curve(rank, key)).collect(),
        }
    }

    fn point(&self, (x, y): (f64, f64)) -> Point {
        let along = |axis: &Axis, value, length| (axis.place(value) * f64::from(length)).round();
        (along(&self.x, x, PLOT_WIDTH) as i32, PLOT_HEIGHT - along(&self.y, y, PLOT_HEIGHT) as i32)
    }

    /// The inverse of [`Self::point`].
    pub fn values_at(&self, (x, y): Point) -> (f64, f64) {
        let (across, down) =
            (f64::from(x) / f64::from(PLOT_WIDTH), f64::from(y) / f64::from(PLOT_HEIGHT));
        (self.x.value_at(across), self.y.value_at(1.0 - down))
    }

    pub fn drawing(&self, rank: usize) -> Drawing {
        let series = &self.series[rank];
        let on_grid = |points: &[_]| path::thinned(points.iter().map(|&point| self.point(point)));
        let mut line = on_grid(&series.line);
        // What lies left of the axis has piled up on its edge.
        line.drain(..line.iter().rposition(|point| point.0 == 0).unwrap_or(0));

        // Each curve has its markers elsewhere, so that curves that coincide all show.
        let (rank, count) = (rank as i32, self.series.len() as i32);
        let each = (MARKER_PLACES / count).clamp(1, MOST_MARKERS_PER_CURVE);
        let marker = |index| {
            let x = PLOT_WIDTH * (2 * (index * count + rank) + 1) / (2 * count * each);
            Some((x, path::height_at(&line, x)?))
        };
        Drawing {
            markers: (0..each).filter_map(marker).collect(),
            band: on_grid(&series.band),
            line,
        }
    }

    fn curve(&self, rank: usize, key: Key) -> Curve {
        let (Drawing { line, band, markers }, pen) = (self.drawing(rank), self.series[rank].pen);
        let markers = markers.iter().map(|(x, y)| format!("M{x} {y}{}", pen.marker)).collect();
        Curve { line: path::data(&line), band: path::data(&band), markers, pen, key }
    }
}

impl Ruler {
    fn new(axis: &Axis, length: i32, at: impl Fn(f64) -> i32) -> Self {
        let ticks = axis.ticks.iter().map(|tick| Mark {
            at: at(tick.value),
            text: tick.text.clone(),
            exponent: tick.exponent.clone(),
        });
        Self { label: axis.label, length, ticks: ticks.collect() }
    }
}

/// The entries in as many columns as fit, and where they end.
fn legend(labels: &[&str]) -> (Vec<Key>, i32) {
    let widest = labels.iter().map(|label| text_width(label)).max().unwrap_or(0);
    let columns = (LEGEND_WIDTH / (widest + KEY_WIDTH)).max(1);
    let (mut keys, mut y) = (Vec::new(), LEGEND_TOP);
    for row in labels.chunks(columns as usize) {
        let mut height = 0;
        for (column, label) in (0..).zip(row) {
            let lines = wrap(label, LEGEND_WIDTH - KEY_WIDTH);
            height = height.max(lines.len() as i32 * LINE_HEIGHT);
            keys.push(Key { x: LEGEND_LEFT + column * LEGEND_WIDTH / columns, y, lines });
        }
        y += height;
    }
    (keys, y)
}

/// A generous guess, since the font is the viewer's.
fn text_width(text: &str) -> i32 {
    let width = |c| match c {
        'i' | 'j' | 'l' | 'f' | 'r' | 't' | ' ' | '.' | ',' | ':' | '-' => 9,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{2000}'.. => 24,
        'A'..='Z' | '&' => 18,
        _ => 14,
    };
    text.chars().map(width).sum()
}

fn wrap(text: &str, width: i32) -> Vec<String> {
    let columns = textwrap::core::display_width(text) * width as usize;
    let mut columns = columns / text_width(text).max(1) as usize;
    loop {
        let lines = textwrap::wrap(text, columns.max(1));
        if columns <= 1 || lines.iter().all(|line| text_width(line) <= width) {
            return lines.into_iter().map(String::from).collect();
        }
        columns -= 1;
    }
}
