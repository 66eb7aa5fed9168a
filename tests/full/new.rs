//! `proxhost new`, in Fortran and Python.

#[path = "../e2e/new/journey.rs"]
mod journey;

use journey::travel;

#[test]
fn a_new_fortran_plugin_enters_the_tables() {
    let strict = [("FFLAGS", "-std=f2008 -O2 -Wall -Wextra -Werror")];
    travel("fortran", "my-Own2", &strict, "libmy-Own2.so");
}

#[test]
fn a_new_python_plugin_enters_the_tables_even_if_named_after_a_module_that_it_imports() {
    travel("python", "random", &[], "random.py");
}
