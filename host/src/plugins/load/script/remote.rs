//! A family's function, which lives in an interpreter's process.

use std::cell::RefCell;
use std::process;
use std::rc::Rc;

use proxhost_plugin_api::Error;

use super::arrays::Arrays;
use super::faults::out_of_turn;
use super::link::{Link, Reply, Request};

/// One call answers for f and for every extension, so they share it.
pub type Shared = Rc<RefCell<Remote>>;

pub struct Remote {
    link: Link,
    /// The process that `link` serves.
    owner: u32,
    /// The answer to the latest call.
    pub latest: Arrays,
}

impl Remote {
    pub fn share(link: Link) -> Shared {
        Rc::new(RefCell::new(Self { link, owner: process::id(), latest: Arrays::default() }))
    }

    pub fn call(&mut self, x: &[f64]) -> Result<&Arrays, Error> {
        // A run is a fork of the instance's process, and needs a fork of the interpreter's half too.
        if self.owner != process::id() {
            (self.link, self.owner) = (self.link.fork()?, process::id());
        }
        let mut point = Arrays::default();
        point.put("x", x);
        let (Reply::Value, answer) = self.link.ask_with(&Request::Evaluate, &point)? else {
            return Err(out_of_turn());
        };
        self.latest = answer;
        Ok(&self.latest)
    }
}
