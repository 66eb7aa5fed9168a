//! How each entrant is drawn, by its index alone.

use serde::Serialize;

/// From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol, without the palest.
const COLOURS: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9", "#882255",
    "#999933", "#332288",
];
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

/// The lists' lengths are coprime, so the first 630 pens all differ.
#[derive(Serialize)]
pub struct Pen {
    entrant: usize,
    colour: &'static str,
    dash: &'static str,
    pub marker: &'static str,
    marker_fill: &'static str,
}

impl Pen {
    pub fn of(entrant: usize) -> Self {
        let colour = COLOURS[entrant % COLOURS.len()];
        let is_hollow = entrant / MARKERS.len() % 2 == 1;
        Self {
            entrant,
            colour,
            dash: DASHES[entrant % DASHES.len()],
            marker: MARKERS[entrant % MARKERS.len()],
            marker_fill: if is_hollow { "#fff" } else { colour },
        }
    }
}
