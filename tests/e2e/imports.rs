//! Imports run one way: in the order of a crate's layers, and in no circle among sibling modules.

mod modules;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use modules::Crate;
use proxhost_tests::{Scratch, repository};

/// A module imports only from earlier layers.
const HOST_LAYERS: &[&[&str]] = &[
    &["os", "text", "record"],
    &["plugins"],
    &["suite", "center"],
    &["plan"],
    &["workers"],
    &["store"],
    &["summaries"],
    &["reports", "checks", "slurm", "scaffold"],
    &["cli"],
];

const SOLVER_LAYERS: &[&[&str]] = &[&["shared"], &["methods"], &["interface"]];

/// Each pair of siblings of which the first, or a module in it, imports from the second.
fn sibling_imports(source: &Path) -> BTreeSet<(String, String)> {
    let modules = Crate::read(source);
    let siblings = modules.imports().filter_map(|(from, to)| {
        let depth = from.iter().zip(&to).position(|(from, to)| from != to)?;
        Some((from[..=depth].join("::"), to[..=depth].join("::")))
    });
    siblings.collect()
}

/// The imports that are part of a cycle, or lead from one to another.
fn cycles(source: &Path) -> Vec<String> {
    let mut imports = sibling_imports(source);
    loop {
        let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
        let before = imports.len();
        imports.retain(|(from, to)| imported.contains(from) && importers.contains(to));
        if imports.len() == before {
            return imports.iter().map(|(from, to)| format!("{from} -> {to}")).collect();
        }
    }
}

#[test]
fn modules_import_only_from_earlier_layers() {
    assert_layered("host/src", HOST_LAYERS);
    assert_layered("solvers/src", SOLVER_LAYERS);
}

#[test]
fn no_method_imports_another() {
    let mut imports = sibling_imports(&repository().join("solvers/src"));
    imports.retain(|(from, _)| from.starts_with("methods::") && from.matches("::").count() == 1);
    assert!(imports.is_empty(), "{imports:?}");
}

fn assert_layered(source: &str, layers: &[&[&str]]) {
    let source = repository().join(source);
    let placed = BTreeSet::from_iter(layers.concat());
    assert_eq!(Crate::read(&source).top_level(), placed, "every module needs a layer");

    let layer = |name: &str| layers.iter().position(|layer| layer.contains(&name));
    let mut imports = sibling_imports(&source);
    imports.retain(|(from, to)| layer(from).is_some() && layer(to) >= layer(from));
    assert!(imports.is_empty(), "these import against the order: {imports:?}");
}

#[test]
fn no_sibling_modules_import_in_a_circle() {
    let crates_in = |name| {
        let paths = fs::read_dir(repository().join(name)).unwrap().map(|it| it.unwrap().path());
        paths.filter(|path| path.join("Cargo.toml").exists())
    };
    let main_crates = ["host", "solvers"].map(|name| repository().join(name));
    for folder in crates_in("numerics").chain(crates_in("solvers")).chain(main_crates) {
        let cycles = cycles(&folder.join("src"));
        assert!(cycles.is_empty(), "{folder:?} has a cycle: {cycles:#?}");
    }
}

#[test]
fn a_cycle_is_found_however_it_is_spelt() {
    let cycles_with = |code: &str| {
        let scratch = Scratch::new();
        scratch.write("lib.rs", "mod outer;");
        scratch
            .write("outer/mod.rs", "mod a; mod b; mod c; pub use a::{A as Renamed}; struct Own;");
        scratch.write("outer/a.rs", "use super::b::B;");
        scratch.write("outer/b.rs", "mod inner { fn f() { super::super::c::g() } }");
        scratch.write("outer/c.rs", code);
        cycles(&scratch.path(""))
    };
    for closing in [
        "use super::a::A;",
        "use super::{Own, Renamed};",
        "use crate::outer::{a::{self}};",
        "use crate::outer as up; fn g(_: up::Renamed) {}",
        "fn g() { println!(\"{}\", crate::outer::a::A); }",
    ] {
        let circle = ["outer::a -> outer::b", "outer::b -> outer::c", "outer::c -> outer::a"];
        assert_eq!(cycles_with(closing), circle, "{closing}");
    }
    for harmless in ["use super::Own; use other::a::A;", "// super::a::A", "mod tests;"] {
        assert!(cycles_with(harmless).is_empty(), "{harmless}");
    }
}
