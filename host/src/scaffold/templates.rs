//! The embedded files. `@NAME@` and `@ROLE@` in a path or a text are filled in when it is written.

use super::{Kind, Language};

/// A path within the new folder, and its text.
pub type Template = (&'static str, &'static str);

/// A file of the repository, by its path from the root.
macro_rules! embed {
    ($($part:literal),+) => {
        include_str!(concat!("../../../", $($part),+))
    };
}

/// A file of the interface crate, for the copy that a Rust plugin builds against.
macro_rules! vendored {
    ($path:literal) => {
        (concat!("proxhost-plugin-api/", $path), embed!("plugin-api/", $path))
    };
}

/// The plugin's own code.
pub fn source(kind: Kind, language: Language) -> Template {
    let (path, solver, problem) = match language {
        Language::Rust => (
            "src/lib.rs",
            embed!("host/templates/rust/solver.rs"),
            embed!("host/templates/rust/problem.rs"),
        ),
        Language::C => {
            ("@ROLE@.c", embed!("host/templates/c/solver.c"), embed!("host/templates/c/problem.c"))
        }
        Language::Cpp => (
            "@ROLE@.cpp",
            embed!("host/templates/c++/solver.cpp"),
            embed!("host/templates/c++/problem.cpp"),
        ),
        Language::Fortran => (
            "@ROLE@.f90",
            embed!("host/templates/fortran/solver.f90"),
            embed!("host/templates/fortran/problem.f90"),
        ),
        Language::Python => (
            "@NAME@.py",
            embed!("host/templates/python/solver.py"),
            embed!("host/templates/python/problem.py"),
        ),
        Language::Octave => (
            "@NAME@.m",
            embed!("host/templates/octave/solver.m"),
            embed!("host/templates/octave/problem.m"),
        ),
    };
    match kind {
        Kind::Solver => (path, solver),
        Kind::Problem => (path, problem),
    }
}

/// What the code needs to build.
pub fn support(language: Language) -> &'static [Template] {
    match language {
        Language::Rust => RUST,
        Language::C => &[
            ("Makefile", embed!("host/templates/c/Makefile")),
            ("proxhost.h", embed!("plugin-api/include/proxhost.h")),
        ],
        Language::Cpp => &[
            ("Makefile", embed!("host/templates/c++/Makefile")),
            ("proxhost.h", embed!("plugin-api/include/proxhost.h")),
            ("proxhost.hpp", embed!("plugin-api/include/proxhost.hpp")),
        ],
        Language::Fortran => &[
            ("Makefile", embed!("host/templates/fortran/Makefile")),
            ("proxhost.f90", embed!("plugin-api/fortran/proxhost.f90")),
        ],
        Language::Python => &[("Makefile", embed!("host/templates/python/Makefile"))],
        Language::Octave => &[("Makefile", embed!("host/templates/octave/Makefile"))],
    }
}

const RUST: &[Template] = &[
    ("Makefile", embed!("host/templates/rust/Makefile")),
    ("Cargo.toml", embed!("host/templates/rust/Cargo.toml.in")),
    // It pins the versions that built the host, which cargo has cached. Cargo drops the unused ones.
    ("Cargo.lock", embed!("Cargo.lock")),
    ("rustfmt.toml", embed!("rustfmt.toml")),
    vendored!("Cargo.toml"),
    vendored!("src/abi/convert.rs"),
    vendored!("src/abi/export.rs"),
    vendored!("src/abi/extension.rs"),
    vendored!("src/abi/extensions/bounds.rs"),
    vendored!("src/abi/extensions/constraints.rs"),
    vendored!("src/abi/extensions/linear.rs"),
    vendored!("src/abi/extensions/mod.rs"),
    vendored!("src/abi/extensions/parts.rs"),
    vendored!("src/abi/import.rs"),
    vendored!("src/abi/layout.rs"),
    vendored!("src/abi/mod.rs"),
    vendored!("src/answer.rs"),
    vendored!("src/best.rs"),
    vendored!("src/bounds.rs"),
    vendored!("src/conform.rs"),
    vendored!("src/constraints.rs"),
    vendored!("src/error.rs"),
    vendored!("src/family.rs"),
    vendored!("src/lib.rs"),
    vendored!("src/linear.rs"),
    vendored!("src/manifest.rs"),
    vendored!("src/oracle.rs"),
    vendored!("src/parts.rs"),
    vendored!("src/setting.rs"),
    vendored!("src/settings.rs"),
    vendored!("src/solver.rs"),
    vendored!("src/testing.rs"),
    vendored!("src/value.rs"),
];
