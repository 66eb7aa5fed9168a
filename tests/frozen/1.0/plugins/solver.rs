use proxhost_plugin_api::{
    Converged, Error, Oracle, Requirements, Solver, Stop, export_solver, settings,
};

settings! {
    struct Options {
        /// Steps to take.
        steps: usize = 1 => at_least(1).at_most(50),
        /// Shortens each step.
        damping: f64 = 1.0 => above(0).below(2),
        /// Length of a step; by default 1/R.
        step: Option<f64> = None => above(0),
        /// Whether to claim convergence.
        claim: bool = true,
        /// Why it stops otherwise.
        reason: String = "",
    }
}

struct Descent;

impl Solver for Descent {
    const NAME: &str = "descent-rust";
    const VERSION: &str = "1.0.0";
    const DESCRIPTION: &str = "Subgradient steps of one length";
    const REQUIREMENTS: Requirements =
        Requirements::NONE.convex().positive_prox_parameter().max_dimension(10);
    type Options = Options;

    fn check(options: &Options) -> Result<(), Error> {
        if !options.claim && options.reason.is_empty() {
            return Err(Error::in_setting("claim", "it needs a reason"));
        }
        Ok(())
    }

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let step = options.damping * options.step.unwrap_or(1.0 / oracle.prox_parameter());
        let mut x = oracle.center().to_vec();
        let mut g = vec![0.0; oracle.dimension()];
        for _ in 0..=options.steps {
            oracle.objective(&x, &mut g)?;
            x.iter_mut().zip(&g).for_each(|(x, g)| *x -= step * g);
        }
        if options.claim { Ok(Converged) } else { Err(Stop::gave_up(&options.reason)) }
    }
}

export_solver!(Descent);
