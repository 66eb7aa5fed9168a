//! `report.html` in headless Chromium.

use std::env;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use proxhost_tests::{Finished, Scratch, bowl_suite};

/// Opens the page with `script` run after its own, and returns what that passed to `tell`.
fn browse(scratch: &Scratch, width: usize, script: &str) -> String {
    let probe = format!(
        "<script>const tell = (...facts) => document.body.dataset.told = facts.join(' '); {script}</script></body>"
    );
    scratch.write("probed.html", scratch.read("results/report.html").replace("</body>", &probe));
    let mut chromium = Command::new(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--dump-dom",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    // Chromium's sandbox refuses to start as root.
    if scratch.path("probed.html").metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!("--window-size={width},900"));
    chromium.arg(format!("--user-data-dir={}", scratch.path("profile").display()));
    chromium.arg(format!("file://{}", scratch.path("probed.html").display()));
    let page = Finished::of(&mut chromium).exits(0).stdout;
    let told = page.split_once("<body data-told=\"").expect("the script did not finish").1;
    told.split('"').next().unwrap().to_owned()
}

#[test]
fn the_switches_hide_and_show_a_solver_in_every_plot() {
    let scratch = Scratch::new();
    scratch.proxhost("--instances 2 --solvers cprox,rgs").exits(0);
    let script = r##"
        const shown = (solver) => {
            const marks = [...document.querySelectorAll(`figure [data-solver="${solver}"]`)];
            const visible = marks.filter((mark) => getComputedStyle(mark).display !== "none");
            return marks.length < 47 ? "missing" : visible.length / marks.length;
        };
        const after = (value) => {
            document.querySelector(`#switches [value="${value}"]`).click();
            return `${shown(0)}${shown(1)}`;
        };
        tell(after(0), after(0), after(1), after("none"), after("all"));
    "##;
    assert_eq!(browse(&scratch, 1400, script), "01 11 10 00 11");
}

#[test]
fn hostile_names_stay_text_and_a_narrow_window_needs_no_sideways_scrolling() {
    let scratch = Scratch::with_fixtures();
    let markup =
        "</text></svg></pre><img src=x onerror=alert(1)><script>window.owned=1</script>&amp;";
    let suite = bowl_suite("", &[&format!("then = 'error', text = '{markup}'"), ""])
        .replace("s0", markup)
        .replace("the-bowl", &format!("{markup}{}", "w".repeat(100)));
    scratch.run_suite(suite, "--instances 2").exits(1);
    let script = r##"
        for (const details of document.querySelectorAll("details")) details.open = true;
        const root = document.documentElement;
        const label = document.querySelector('#switches label').textContent;
        tell(window.owned ?? "safe", document.images.length, label.endsWith("&amp;"), root.scrollWidth <= root.clientWidth);
    "##;
    assert_eq!(browse(&scratch, 500, script), "safe 0 true true");
}
