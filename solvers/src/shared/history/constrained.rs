//! The test of a minimum that constraints hold.

use proxhost_bundle::{Sample, Side};
use proxhost_certificate::Halfspace;
use proxhost_plugin_api::Oracle;
use proxhost_vector::{distance, norm};

use super::History;

/// A constraint that is further away than this share of the problem's size holds no minimum.
const NEAR: f64 = 1e-6;

/// A cut of f, or of a constraint, with its multiplier in a proof.
pub struct ActiveCut<'a> {
    pub call: &'a Sample,
    pub constraint: Option<usize>,
    pub multiplier: f64,
}

impl History {
    /// A constraint that binds adds its normal to the slope of the Lagrangian, at about F's own length.
    pub(super) fn note_normals(&mut self, oracle: &Oracle, best: &Sample) {
        let Some(constraints) = oracle.constraints() else { return };
        let slope = norm(&best.slope(oracle));
        for (i, cut) in best.constraints().iter().enumerate() {
            let multiplier = slope / norm(&cut.gradient);
            if multiplier.is_finite() && (i >= constraints.inequalities || cut.value >= 0.0) {
                let entries = self.steepest.iter_mut().zip(&cut.gradient);
                entries.for_each(|(most, entry)| *most = most.max(multiplier * entry.abs()));
            }
        }
    }

    /// The cuts of the latest calls, and of any `others`, that show `point` to be a minimum.
    pub fn proof_under_constraints<'a>(
        &'a self,
        oracle: &Oracle,
        point: &'a Sample,
        others: impl IntoIterator<Item = &'a Sample>,
    ) -> Option<Vec<ActiveCut<'a>>> {
        let constraints = oracle.constraints().filter(|_| point.infeasibility(oracle) == 0.0)?;
        let mut calls = vec![point];
        for call in self.latest().chain(others) {
            if calls.iter().all(|known| known.x != call.x) {
                calls.push(call);
            }
        }
        let mut sources: Vec<_> = calls.iter().map(|&call| (call, None)).collect();
        let near = NEAR * (norm(&point.x) + distance(&point.x, &self.start.x));
        let mut halfspaces = Vec::new();
        for (i, here) in point.constraints().iter().enumerate() {
            let is_near = -here.value <= near * norm(&here.gradient);
            for &call in calls.iter().filter(|_| i < constraints.inequalities && is_near) {
                let cut = &call.constraints()[i];
                if call.x == point.x || cut.gradient != here.gradient {
                    let room = cut.error_at(here).abs() + (-here.value).max(0.0);
                    halfspaces.push(Halfspace { normal: cut.gradient.clone(), room });
                    sources.push((call, Some(i)));
                }
            }
        }
        // Normals of an equality from two points would combine to any direction.
        for here in &point.constraints()[constraints.inequalities..] {
            halfspaces.extend([1.0, -1.0].map(|sign| Halfspace {
                normal: here.gradient.iter().map(|entry| sign * entry).collect(),
                room: (-sign * here.value).max(0.0),
            }));
        }
        for side in Side::within(constraints, &point.x, near) {
            let normal = side.normal(constraints, point.x.len());
            halfspaces.push(Halfspace { normal, room: side.room(constraints, &point.x).max(0.0) });
        }
        let multipliers = self.claim(point, &halfspaces).proof(oracle, &calls)?;
        let cut = |((call, constraint), multiplier)| ActiveCut { call, constraint, multiplier };
        Some(sources.into_iter().zip(multipliers).map(cut).collect())
    }
}
