//! Sums in C++ and Python.

use std::fs;

use proxhost_tests::parts::{
    AT_START, FEW, LATER, assert_flaws_are_named, assert_parts_travel,
    assert_released_hosts_get_the_sum, told, with_c_plugins,
};
use proxhost_tests::repository;

#[test]
fn in_cpp() {
    let scratch = with_c_plugins();
    scratch.compile("parts/both.cpp", "-DFAMILY", "plugins/libtriple.so");
    scratch.compile("parts/both.cpp", "", "plugins/libunpack.so");
    assert_parts_travel(&scratch);
    let ragged = ("ragged", "part 1, counting from 0, has 2 entries in 1 columns");
    assert_flaws_are_named(&scratch, "triple", "unpack-c", &[FEW, ragged]);
    assert_released_hosts_get_the_sum(&scratch, "plugins/libtriple.so");
}

#[test]
fn in_python() {
    let scratch = with_c_plugins();
    for name in ["triple.py", "unpack.py"] {
        let source = fs::read(repository().join("tests/fixtures/parts").join(name));
        scratch.write(&format!("plugins/{name}"), source.unwrap());
    }
    assert_parts_travel(&scratch);
    assert_eq!(told(&scratch, "triple", "sparse", "unpack-c", ""), [AT_START, LATER]);
    let flaws = [
        FEW,
        ("few-rows", "the parts' subgradients has 2 rows for 3 values"),
        ("narrow", "the parts' subgradients has a row of length 2 in dimension 3"),
        ("nan", "part 1, counting from 0, is NaN"),
    ];
    assert_flaws_are_named(&scratch, "triple", "unpack-c", &flaws);
    let fraction =
        scratch.proxhost("solve --plugins plugins --family triple --param shape=fraction");
    fraction.exits(1).says("`parts` must be the number of parts, not 2.5");
}
