//! A function whose inequalities and equalities come from another place than its value.

use proxhost_plugin_api::{Error, Extension, Function, Instance, Parts};

/// `evaluate` is as [`Function::constraints`].
pub fn constrain(
    mut instance: Instance,
    [inequalities, equalities]: [usize; 2],
    evaluate: impl FnMut(&[f64], &mut [f64], &mut [f64]) -> Result<(), Error> + 'static,
) -> Instance {
    instance.constraints.inequalities = inequalities;
    instance.constraints.equalities = equalities;
    instance.function = Box::new(Constrained(instance.function, evaluate));
    instance
}

struct Constrained<C>(Box<dyn Function>, C);

impl<C: FnMut(&[f64], &mut [f64], &mut [f64]) -> Result<(), Error>> Function for Constrained<C> {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        self.0.evaluate(x, subgradient)
    }

    fn constraints(
        &mut self,
        x: &[f64],
        values: &mut [f64],
        jacobian: &mut [f64],
    ) -> Result<(), Error> {
        (self.1)(x, values, jacobian)
    }

    fn parts(&mut self, x: &[f64], parts: &mut Parts) -> Result<(), Error> {
        self.0.parts(x, parts)
    }

    fn extension(&mut self, name: &str) -> Option<Extension> {
        self.0.extension(name)
    }
}
