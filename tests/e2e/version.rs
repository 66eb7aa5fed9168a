//! A release has one version, wherever a user may read it.

use std::fs;

use proxhost_tests::{Scratch, assert_contains, repository};

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn read(name: &str) -> String {
    fs::read_to_string(repository().join(name)).unwrap()
}

#[test]
fn the_binary_the_stock_plugins_the_report_and_a_new_plugins_interface_have_it() {
    let scratch = Scratch::new();
    assert_eq!(scratch.proxhost("--version").exits(0).stdout, format!("proxhost {VERSION}\n"));

    let listed = scratch.proxhost("list --json").exits(0).json();
    let plugins = listed.as_array().unwrap();
    assert!(!plugins.is_empty());
    plugins.iter().for_each(|plugin| assert_eq!(plugin["version"], VERSION, "{}", plugin["name"]));

    scratch.proxhost("--families spike --solvers rgs --instances 1").exits(0);
    assert_contains(&scratch.read("results/report.html"), &format!("proxhost {VERSION} "));

    scratch.proxhost("new solver mine --lang rust").exits(0);
    let manifest = scratch.read("mine/proxhost-plugin-api/Cargo.toml");
    assert!(manifest.contains(&format!("\nversion = \"{VERSION}\"\n")), "{manifest}");
}

#[test]
fn every_crate_has_it() {
    let lock = read("Cargo.lock");
    let crates: Vec<_> = lock.split("\nname = \"proxhost").skip(1).collect();
    assert!(!crates.is_empty());
    for entry in crates {
        assert_eq!(entry.lines().nth(1), Some(&*format!("version = \"{VERSION}\"")), "{entry}");
    }
}

#[test]
fn the_citation_names_the_changelogs_latest_release_which_is_this_one() {
    let citation = read("CITATION.cff");
    let field = |name| citation.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    assert_eq!(field("version: "), VERSION);

    let changelog = read("CHANGELOG.md");
    let mut headings = changelog.lines().filter_map(|line| line.strip_prefix("## "));
    let latest = headings.find(|heading| *heading != "Unreleased").unwrap();
    assert_eq!(latest, format!("{VERSION} ({})", field("date-released: ").trim_matches('"')));
}
