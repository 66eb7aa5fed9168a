use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};

settings! {
    struct Parameters {
        /// Dimension.
        n: usize = 1 => at_least(1).at_most(20).in_case_name(),
        /// Slope.
        slope: f64 = 1.0 => above(0).at_most(4),
        /// R; by default the slope.
        r: Option<f64> = None => at_least(1),
        /// Whether to say that F is convex.
        convex: bool = false,
        /// Whether the center is at -4 or 4.
        side: String = "right" => one_of(["left", "right"]),
    }
}

struct Vee;

impl Family for Vee {
    const NAME: &str = "vee-rust";
    const VERSION: &str = "1.0.0";
    const DESCRIPTION: &str = "A multiple of the 1-norm, plus 1 on the left";
    type Parameters = Parameters;

    fn build(parameters: &Parameters, _seed: u64) -> Result<Instance, Error> {
        let &Parameters { n, slope, r, convex, .. } = parameters;
        let r = r.unwrap_or(slope);
        let (sign, lift) = if parameters.side == "left" { (-1.0, 1.0) } else { (1.0, 0.0) };
        let f = move |x: &[f64], g: &mut [f64]| {
            g.iter_mut().zip(x).for_each(|(g, x)| *g = slope * x.signum());
            lift + slope * x.iter().map(|x| x.abs()).sum::<f64>()
        };
        Ok(Instance::new(f, vec![4.0 * sign; n], r)
            .with_convexity(convex)
            .with_solution(vec![sign * (4.0 - slope / r); n])
            .with_optimal_value(lift + n as f64 * slope * (4.0 - slope / (2.0 * r))))
    }
}

export_family!(Vee);
