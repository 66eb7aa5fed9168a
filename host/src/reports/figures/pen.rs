//! How each entrant is drawn, by its label alone, so that it looks the same in every report.

use serde::Serialize;
use sha2::{Digest, Sha256};

/// The labels that have a colour of their own, in the order of `COLOURS`.
const RESERVED: &str = include_str!("../../../data/pens.txt");
/// From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol, without the palest.
const COLOURS: [&str; 12] = [
    "#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9", "#882255",
    "#999933", "#332288", "#44aa99", "#777777",
];
/// For all other labels.
const SHARED_COLOURS: [&str; 8] =
    ["#cc3311", "#ee3377", "#117733", "#aa4499", "#663333", "#225555", "#997700", "#6699cc"];
const DASHES: [&str; 9] =
    ["none", "16 6", "4 5", "20 5 4 5", "9 5", "28 7", "14 4 4 4 4 4", "8 4 20 4", "4 4 4 11"];
/// Outlines around the current point: a disc, a square, a diamond and four triangles.
const MARKERS: [&str; 7] = [
    "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0z",
    "m-5-5h10v10h-10z",
    "m0-7 7 12h-14z",
    "m0-7 7 7-7 7-7-7z",
    "m0 7 7-12h-14z",
    "m7 0-12 7v-14z",
    "m-7 0 12 7v-14z",
];

/// The same in pgfplots, each with its angle.
const PGF_MARKERS: [(&str, u32); 7] = [
    ("*", 0),
    ("square*", 0),
    ("triangle*", 0),
    ("diamond*", 0),
    ("triangle*", 180),
    ("triangle*", 270),
    ("triangle*", 90),
];
const WHITE: &str = "#fff";
/// Points in a unit of the SVG.
const POINTS: f64 = 0.3;

/// The lists' lengths are coprime, so two other labels have one chance in a thousand to look alike.
#[derive(Clone, Copy, Serialize)]
pub struct Pen {
    entrant: usize,
    pub colour: &'static str,
    dash: &'static str,
    pub marker: &'static str,
    marker_fill: &'static str,
    #[serde(skip)]
    pgf_marker: (&'static str, u32),
}

impl Pen {
    pub fn of(entrant: usize, label: &str) -> Self {
        let label = label.to_lowercase();
        let reserved = RESERVED.lines().zip(COLOURS).enumerate().find(|(_, (it, _))| *it == label);
        let (index, colour) =
            reserved.map(|(index, (_, colour))| (index, colour)).unwrap_or_else(|| {
                let hash = Sha256::digest(&label)
                    .iter()
                    .take(3)
                    .fold(0, |sum, &it| sum << 8 | usize::from(it));
                (hash, SHARED_COLOURS[hash % SHARED_COLOURS.len()])
            });
        let is_hollow = index / (if reserved.is_some() { MARKERS.len() } else { 1 << 16 }) % 2 == 1;
        Self {
            entrant,
            colour,
            dash: DASHES[index % DASHES.len()],
            marker: MARKERS[index % MARKERS.len()],
            marker_fill: if is_hollow { WHITE } else { colour },
            pgf_marker: PGF_MARKERS[index % MARKERS.len()],
        }
    }

    pub fn pgf_dash(&self) -> String {
        let lengths = self.dash.split(' ').filter_map(|length| length.parse::<f64>().ok());
        let parts = ["on", "off"].iter().cycle().zip(lengths);
        let pattern: String =
            parts.map(|(state, length)| format!("{state} {:.1}pt ", POINTS * length)).collect();
        if pattern.is_empty() {
            "solid".to_owned()
        } else {
            format!("dash pattern={}", pattern.trim_end())
        }
    }

    pub fn pgf_marks(&self) -> String {
        let (name, angle) = self.pgf_marker;
        let fill = if self.marker_fill == WHITE { ", fill=white" } else { "" };
        format!("mark={name}, mark size=1.8pt, mark options={{solid, thin, rotate={angle}{fill}}}")
    }
}
