//! The options of the line search that `pbun` and `pnew` share.

/// Declares a solver's `Options`: its own, and then those of the search and of the tests that end
/// a run.
macro_rules! search_options {
    (
        $(#[$attribute:meta])*
        { $($own:tt)* }
        max_length = $max_length:literal,
        tolerance = $tolerance:literal
    ) => {
        proxhost_plugin_api::settings! {
            $(#[$attribute])*
            #[non_exhaustive]
            pub struct Options {
                $($own)*
                /// The share of the predicted decrease that makes a step serious.
                descent: f64 = 0.01 => above(0).below(0.5),
                /// A null step's cut leaves at most this share of the predicted decrease.
                useful_cut: f64 = 0.5 => above(0).below(1),
                /// The least serious step, as a share of a search's first trial.
                min_step: f64 = 0.001 => at_least(1e-12).below(1),
                /// The longest step, as a multiple of the greater of 1 and |center|.
                max_length: f64 = $max_length => above(0),
                /// Stop once the model allows a decrease of at most this share of |F|.
                tolerance: f64 = $tolerance => at_least(0),
                /// Give up after this many iterations in a row that do not lower F.
                patience: usize = 200 => at_least(1),
            }
        }

        impl Options {
            /// A search from `start`, and the watch on its progress.
            fn search_from(
                &self,
                start: proxhost_bundle::Point,
            ) -> (proxhost_line_search::Search, proxhost_line_search::Progress) {
                use proxhost_line_search::{Progress, Rules, Search};

                let Self { descent, useful_cut, min_step, .. } = *self;
                let max_length = self.max_length * proxhost_vector::norm(&start.x).max(1.0);
                let search = Search::new(start, Rules { descent, useful_cut, min_step, max_length });
                let progress = Progress::new(&search, self.tolerance, self.patience);
                (search, progress)
            }
        }
    };
}

pub(crate) use search_options;
