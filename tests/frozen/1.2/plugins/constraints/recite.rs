//! The solver `recite`: see tests/src/constraints.rs.

use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, export_solver};

struct Recite;

impl Solver for Recite {
    const NAME: &str = "recite";
    const VERSION: &str = "1";
    const DESCRIPTION: &str = "";
    const REQUIREMENTS: Requirements =
        Requirements::NONE.takes_bounds().takes_linear().takes_constraints();
    type Options = ();

    fn solve(oracle: &mut Oracle, _: &()) -> Result<Converged, Stop> {
        let constraints = oracle.constraints().ok_or(Stop::gave_up("no constraints"))?;
        let x = [1.0, 2.0, -3.0];
        let answer = oracle.answer(&x)?;
        let mut told = vec![
            oracle.task().add_proximal_term(&x, answer.f, &mut [0.0; 3]),
            oracle.calls_left() as f64,
            constraints.feasibility,
            constraints.inequalities as f64,
        ];
        for row in constraints.rows() {
            let mut entries = [0.0; 3];
            row.add_to(1.0, &mut entries);
            told.extend(entries.iter().chain([&row.lower, &row.upper]));
        }
        for (value, slopes) in answer.constraints.iter().zip(answer.jacobian.chunks(3)) {
            told.extend([value].into_iter().chain(slopes));
        }
        Err(Stop::gave_up(told.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")))
    }
}

export_solver!(Recite);
