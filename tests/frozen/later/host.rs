//! A host that knows the hint. `host LIBRARY [draft]` runs a solver on `|x|` from 4 with R = 1,
//! and prints what happened. With `draft`, its own table has another layout.

use std::env;

use proxhost_plugin_api::abi::abi_stable::library::{AbiHeaderRef, RawLibrary};
use proxhost_plugin_api::abi::import::Imported;
use proxhost_plugin_api::abi::layout::SYMBOL;
use proxhost_plugin_api::hint::{self, Hint, draft};
use proxhost_plugin_api::{Extension, OracleSource, Task};

extern "C" fn negate(x: f64) -> f64 {
    -x
}

struct Source {
    offer: Extension,
    points: Vec<f64>,
}

impl OracleSource for Source {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        self.points.push(x[0]);
        subgradient[0] = x[0].signum();
        Some(x[0].abs())
    }

    fn extension(&mut self, name: &str) -> Option<Extension> {
        (name == hint::NAME).then_some(self.offer)
    }
}

fn load(path: &str) -> Imported {
    let library = Box::leak(Box::new(RawLibrary::load_at(path.as_ref()).unwrap()));
    // SAFETY: the symbol starts with an `AbiHeader`, and the library is never unloaded.
    let header = *unsafe { library.get::<AbiHeaderRef>(SYMBOL.as_bytes()) }.unwrap();
    Imported::new(header.upgrade().unwrap().init_root_module().unwrap())
}

fn main() {
    let plugin = load(&env::args().nth(1).unwrap());
    let offered = plugin.solver_extension(hint::NAME);
    assert_eq!(plugin.extension(hint::NAME).is_some(), offered.is_some());

    let (offer, taken) = if env::args().nth(2).is_some() {
        let taken = offered.and_then(Extension::table::<draft::Hint>);
        (Extension::new(&draft::Hint { improve: 0 }), taken.map(|hint| hint.improve as f64))
    } else {
        let taken = offered.and_then(Extension::table::<Hint>);
        (Extension::new(&Hint { improve: negate }), taken.map(|hint| (hint.improve)(10.0)))
    };
    let settings = plugin.manifest().unwrap().settings;
    let defaults = settings.into_iter().map(|setting| (setting.name, setting.default)).collect();
    let mut source = Source { offer, points: Vec::new() };
    plugin.solve(Task::new(&[4.0], 1.0, 10), &defaults, &mut source).unwrap();
    println!("offered {}, hint {taken:?}, points {:?}", offered.is_some(), source.points);
}
