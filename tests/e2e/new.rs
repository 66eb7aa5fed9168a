//! `proxhost new`, in the languages that need only Rust and a C compiler.

mod journey;

use std::fs;
use std::path::Path;
use std::process::Command;

use journey::{KINDS, enters_the_tables, make, travel};
use proxhost_tests::{Finished, Scratch, repository, shared_build_variables};

#[test]
fn a_new_c_plugin_enters_the_tables() {
    let strict = [("CFLAGS", "-std=c99 -O2 -Wall -Wextra -Werror -pedantic")];
    travel("c", "my-Own2", &strict, "libmy-Own2.so");
}

#[test]
fn a_new_rust_plugin_enters_the_tables_offline_from_inside_another_workspace() {
    let scratch = Scratch::new();
    scratch.write("Cargo.toml", "[workspace]\n");
    let variables = [&shared_build_variables()[..], &[("CARGO_TARGET_DIR", "elsewhere")]].concat();
    for (kind, name) in KINDS.into_iter().zip(["my-Own2", "core"]) {
        scratch.proxhost(&format!("new {kind} {name} --lang rust")).exits(0);
        // Other versions of the dependencies would be compiled anew.
        fs::copy(repository().join("Cargo.lock"), scratch.path(name).join("Cargo.lock")).unwrap();
        let file = format!("lib{name}.so");
        make(&scratch, name, &variables, &file);
        enters_the_tables(&scratch, kind, name, &file);
    }
}

#[test]
fn a_rust_plugin_gets_a_whole_copy_of_the_interface() {
    let scratch = Scratch::new();
    scratch.proxhost("new solver deep/er/mine/ --lang rust").exits(0).prints("`mine`");
    let copy = scratch.path("deep/er/mine/proxhost-plugin-api");
    for part in ["Cargo.toml", "src"].map(Path::new) {
        let original = repository().join("plugin-api").join(part);
        Finished::of(Command::new("diff").arg("-r").arg(original).arg(copy.join(part))).exits(0);
    }
}

#[test]
fn nothing_is_overwritten() {
    let scratch = Scratch::new();
    scratch.write("mine/solver.c", "precious");
    scratch.proxhost("new solver mine --lang c").exits(2).says("is not empty");
    scratch.proxhost("new solver mine/solver.c --lang c").exits(2).says("can't make the folder");
    assert_eq!(scratch.read("mine/solver.c"), "precious");
    fs::create_dir(scratch.path("empty")).unwrap();
    scratch.proxhost("new solver empty --lang c").exits(0);
}

#[test]
fn a_name_that_would_not_work_is_refused() {
    let scratch = Scratch::new();
    let long = "x".repeat(65);
    let names = [
        ("a\"b", "can't name"),
        ("a,b", "can't name"),
        (".mine", "can't name"),
        (".", "doesn't end in a name"),
        (&long, "too long"),
    ];
    for (name, cause) in names {
        scratch.proxhost(&format!("new solver {name} --lang c")).exits(2).says(cause);
    }
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 0);
}

#[test]
fn the_name_of_a_stock_plugin_gets_a_warning() {
    Scratch::new().proxhost("new solver CProx --lang c").exits(0).says("replaces the stock solver");
}
