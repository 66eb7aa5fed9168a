//! The promise to plugins in C++, Fortran, Python and MATLAB. See `tests/frozen/README.md`.

use std::fs;
use std::path::Path;

use proxhost_tests::bounds::assert_bounds_travel;
use proxhost_tests::frozen::{
    assert_constraints_travel_both_ways, assert_expected_results, assert_structure_travels, frozen,
    with_c_plugins_of_1_2,
};
use proxhost_tests::{Scratch, repository};

use crate::fortran::gfortran_with;

/// The frozen solver and family in both languages. `interface` holds the Fortran module.
fn assert_plugins_work(interface: &Path) {
    let scratch = Scratch::new();
    for (stem, name) in [("solver", "descent"), ("family", "vee")] {
        let source = |extension| frozen(&format!("1.0/plugins/{stem}.{extension}"));
        scratch.write(&format!("plugins/{name}-python.py"), fs::read(source("py")).unwrap());
        let flags = format!("-shared -fPIC -o plugins/{stem}.so");
        gfortran_with(&scratch, interface, &source("f90"), &flags);
    }
    assert_expected_results(&scratch, "fortran", "python");
    assert_expected_results(&scratch, "python", "fortran");
}

#[test]
fn fortran_and_python_plugins_of_1_0_work_in_todays_host() {
    assert_plugins_work(&frozen("1.0/plugin-api"));
}

#[test]
fn fortran_written_against_1_0_still_compiles_and_works() {
    assert_plugins_work(&repository().join("plugin-api"));
}

#[test]
fn compiled_plugins_with_bounds_work_against_1_1_and_today() {
    for interface in [frozen("1.1/plugin-api"), repository().join("plugin-api")] {
        let scratch = Scratch::new();
        for header in ["proxhost.h", "proxhost.hpp"] {
            let text = fs::read(interface.join("include").join(header)).unwrap();
            scratch.write(&format!("interface/{header}"), text);
        }
        let source = "../frozen/1.1/plugins/both.cpp";
        scratch.compile(source, "-iquote interface -DFAMILY", "plugins/libpen.so");
        scratch.compile(source, "-iquote interface", "plugins/libcorners.so");
        assert_bounds_travel(&scratch);

        for stem in ["pen", "corners"] {
            let flags = format!("-shared -fPIC -o plugins/lib{stem}.so");
            gfortran_with(
                &scratch,
                &interface,
                &frozen(&format!("1.1/plugins/{stem}.f90")),
                &flags,
            );
        }
        assert_bounds_travel(&scratch);
    }
}

#[test]
fn scripts_with_bounds_of_1_1_work_in_todays_host() {
    for extension in ["py", "m"] {
        let scratch = Scratch::new();
        for name in ["pen", "corners"].map(|stem| format!("{stem}.{extension}")) {
            let source = frozen(&format!("1.1/plugins/{name}"));
            scratch.write(&format!("plugins/{name}"), fs::read(source).unwrap());
        }
        assert_bounds_travel(&scratch);
    }
}

#[test]
fn compiled_plugins_with_constraints_and_parts_work_against_1_2_and_today() {
    for interface in [frozen("1.2/plugin-api"), repository().join("plugin-api")] {
        let scratch = with_c_plugins_of_1_2(&interface);
        for (folder, family, solver) in
            [("constraints", "arc", "recite"), ("parts", "triple", "unpack")]
        {
            let source = format!("../frozen/1.2/plugins/{folder}/both.cpp");
            let library = |name| format!("plugins/lib{name}.so");
            scratch.compile(&source, "-iquote interface -DFAMILY", &library(family));
            scratch.compile(&source, "-iquote interface", &library(solver));
        }
        assert_structure_travels(&scratch);

        for stem in ["arc", "recite"] {
            let source = frozen(&format!("1.2/plugins/constraints/{stem}.f90"));
            let flags = format!("-shared -fPIC -o plugins/lib{stem}.so");
            gfortran_with(&scratch, &interface, &source, &flags);
        }
        assert_constraints_travel_both_ways(&scratch);
    }
}

#[test]
fn scripts_with_constraints_and_parts_of_1_2_work_in_todays_host() {
    let with_scripts = |sources: &[&str]| {
        let scratch = with_c_plugins_of_1_2(&frozen("1.2/plugin-api"));
        for source in sources {
            let text = fs::read(frozen(&format!("1.2/plugins/{source}"))).unwrap();
            scratch.write(&format!("plugins/{}", source.split_once('/').unwrap().1), text);
        }
        scratch
    };
    let python =
        ["constraints/arc.py", "constraints/recite.py", "parts/triple.py", "parts/unpack.py"];
    assert_structure_travels(&with_scripts(&python));
    assert_constraints_travel_both_ways(&with_scripts(&[
        "constraints/arc.m",
        "constraints/recite.m",
    ]));
}
