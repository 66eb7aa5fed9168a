//! Gradients from a ball about the iterate, and the shortest vector in their convex hull.

use proxhost_bundle::Point;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_qp::SimplexQp;
use proxhost_vector::{norm, scale};

use crate::shared::normal::Normal;
/// Halvings after which a sample that is still not finite ends the run.
const MAX_RETREATS: usize = 40;

pub struct Sampler {
    normal: Normal,
    samples: usize,
    qp: SimplexQp,
    sample: Point,
    /// A point of the unit sphere in N + 2 dimensions. Its first N entries are uniform in the ball.
    sphere: Vec<f64>,
}

impl Sampler {
    pub fn new(oracle: &Oracle, samples: usize) -> Self {
        let dimension = oracle.dimension();
        Self {
            normal: Normal::new(oracle.seed()),
            samples,
            qp: SimplexQp::new(dimension),
            sample: Point::unevaluated(vec![0.0; dimension]),
            sphere: vec![0.0; dimension + 2],
        }
    }

    /// The shortest convex combination of the iterate's gradient and freshly sampled ones.
    pub fn shortest_gradient(
        &mut self,
        oracle: &mut Oracle,
        iterate: &Point,
        radius: f64,
    ) -> Result<&[f64], Stop> {
        self.qp.clear();
        self.qp.push(&iterate.gradient);
        for _ in 0..self.samples {
            self.draw(oracle, iterate, radius)?;
            self.qp.push(&self.sample.gradient);
        }
        self.qp.solve(|_| 0.0).map_err(|error| Stop::gave_up(error.to_string()))?;
        Ok(self.qp.aggregate())
    }

    fn draw(&mut self, oracle: &mut Oracle, iterate: &Point, mut radius: f64) -> Result<(), Stop> {
        self.normal.fill(&mut self.sphere);
        scale(1.0 / norm(&self.sphere), &mut self.sphere);
        for _ in 0..MAX_RETREATS {
            if self.sample.visit(oracle, iterate, radius, &self.sphere[..iterate.x.len()])? {
                return Ok(());
            }
            radius *= 0.5;
        }
        Err(Stop::gave_up("F or its gradient is not finite right next to the current point"))
    }
}
