//! What an answer of the caller's function holds, and the checks of each answer against that.

use proxhost_plugin_api::{Answer, Parts};

/// What a function gives with each call, for [`try_solve_answers`](crate::Problem::try_solve_answers).
/// The default is a value and a subgradient alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The number of parts that f is the sum of, or zero.
    pub parts: usize,
    /// The number of constraints `c(x) <= 0`.
    pub inequalities: usize,
    /// The number of constraints `h(x) = 0`.
    pub equalities: usize,
}

impl Layout {
    /// f is the sum of so many parts, or with zero no sum. [`convex`](crate::Problem::convex) then
    /// says that each part is convex.
    pub fn parts(self, count: usize) -> Self {
        Self { parts: count, ..self }
    }

    /// f comes with so many inequalities and equalities.
    pub fn constraints(self, inequalities: usize, equalities: usize) -> Self {
        Self { inequalities, equalities, ..self }
    }
}

/// Hands the function an empty answer of its layout, and checks what comes back.
pub struct Reader {
    layout: Layout,
    dimension: usize,
    /// Where the parts go, if the solver is to see only their sum.
    hidden: Option<Parts>,
    /// The length of each primal in the first answer.
    primal_lengths: Option<Vec<usize>>,
}

impl Reader {
    pub fn new(layout: Layout, dimension: usize, shows_parts: bool) -> Self {
        let hidden = (layout.parts > 0 && !shows_parts).then(|| Parts::new(layout.parts));
        Self { layout, dimension, hidden, primal_lengths: None }
    }

    pub fn parts(&self) -> usize {
        self.layout.parts
    }

    fn constraints(&self) -> usize {
        self.layout.inequalities + self.layout.equalities
    }

    fn swap_parts(&mut self, answer: &mut Answer) {
        self.hidden.iter_mut().for_each(|hidden| std::mem::swap(hidden, &mut answer.parts));
    }

    /// Undoes what [`prepare`](Self::prepare) did to the parts.
    pub fn hide_parts(&mut self, answer: &mut Answer) {
        self.swap_parts(answer);
    }

    pub fn prepare(&mut self, answer: &mut Answer) {
        self.swap_parts(answer);
        answer.f = f64::NAN;
        answer.subgradient.fill(0.0);
        if !answer.constraints.is_empty() {
            answer.constraints.truncate(self.constraints());
            answer.jacobian.truncate(self.constraints() * self.dimension);
            answer.constraints.fill(0.0);
            answer.jacobian.fill(0.0);
        }
        answer.parts.clear();
        answer.primal.clear();
    }

    /// Sums any parts. An error names what is wrong with the answer.
    pub fn complete(&mut self, answer: &mut Answer) -> Result<(), String> {
        for (name, length, expected) in [
            ("subgradient", answer.subgradient.len(), self.dimension),
            ("constraints", answer.constraints.len(), self.constraints()),
            ("jacobian", answer.jacobian.len(), self.constraints() * self.dimension),
            ("parts", answer.parts.count().max(answer.parts.iter().len()), self.layout.parts),
        ] {
            if length != expected {
                return Err(format!("f gave `{name}` a length of {length}, and not {expected}"));
            }
        }
        if self.layout.parts > 0 {
            answer.f = answer.parts.sum(&mut answer.subgradient).map_err(|it| it.to_string())?;
        }
        self.check_primal(answer)
    }

    fn check_primal(&mut self, answer: &mut Answer) -> Result<(), String> {
        // Outside f's domain there is no cut, and may be no solution.
        if !answer.f.is_finite() {
            answer.primal.clear();
            return Ok(());
        }
        let lengths = answer.primal.iter().map(Vec::len);
        let first = self.primal_lengths.get_or_insert_with(|| lengths.clone().collect());
        let (count, wanted) = (lengths.len(), self.layout.parts.max(1));
        if count != first.len() {
            return Err(format!("f gave {} primals at first, and now {count}", first.len()));
        }
        if ![0, wanted].contains(&count) {
            return Err(format!("f gave {count} primals, but must give {wanted} or none"));
        }
        match lengths.zip(first).enumerate().find(|(_, (now, first))| now != *first) {
            Some((k, (now, first))) => Err(format!(
                "primal {k}, counting from 0, had a length of {first} at first, and now {now}"
            )),
            None => Ok(()),
        }
    }
}
