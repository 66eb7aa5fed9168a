//! What an extension reads after a solver's call.

use std::cell::RefCell;

use proxhost_plugin_api::Answer;

thread_local! {
    /// The answer to this thread's latest answered call, which another thread's can't replace.
    pub static LATEST: RefCell<Option<Answer>> = const { RefCell::new(None) };
}
