//! Entries from `tests/fixtures/entries`, each in a folder of its own under `inbox/`.

use crate::{Run, Scratch};

impl Scratch {
    /// Compiles `source` into `inbox/{folder}/entry.so`, as a plugin of this name.
    pub fn enter(&self, folder: &str, name: &str, source: &str, flags: &str) {
        let flags = format!("-DNAME=\"{name}\" {flags}");
        self.compile(&format!("entries/{source}"), &flags, &format!("inbox/{folder}/entry.so"));
    }

    /// Gives the entry a `libcore.so.1` with this ratio, and returns the flags that link to it.
    pub fn ship_core(&self, folder: &str, ratio: f64) -> String {
        let library = format!("inbox/{folder}/lib/libcore.so.1");
        self.compile(
            "entries/core.c",
            &format!("-DRATIO={ratio} -Wl,-soname,libcore.so.1"),
            &library,
        );
        library + " -Wl,-rpath,$ORIGIN/lib"
    }

    /// The runs of a command that makes them all anew, and has no fault.
    #[track_caller]
    pub fn race(&self, arguments: &str) -> Vec<Run> {
        self.proxhost(&format!("--suite suite.toml --jobs 1 --fresh {arguments}")).exits(0);
        self.scores_in("results")
    }
}

/// Those with this value in this column. There must be some.
#[track_caller]
pub fn only(runs: &[Run], column: &str, value: &str) -> Vec<Run> {
    let chosen: Vec<_> = runs.iter().filter(|run| &run[column] == value).cloned().collect();
    assert!(!chosen.is_empty(), "no {column} {value} in {runs:?}");
    chosen
}

/// Each run's calls and best F, exactly.
pub fn results(runs: &[Run]) -> Vec<[String; 3]> {
    let columns = ["status", "calls", "objective_best"];
    runs.iter().map(|run| columns.map(|column| run[column].to_owned())).collect()
}

/// The rule itself. `inbox/` has a folder for each of these solvers and families, under its name,
/// and a solver that has none is a stock one.
pub fn assert_runs_are_the_same_in_any_company(
    scratch: &Scratch,
    solvers: &[&str],
    families: &[&str],
) {
    let suite = |families: &[&str]| {
        let cases = families.iter().map(|family| format!("[[case]]\nfamily = '{family}'\n"));
        scratch.write(
            "suite.toml",
            "budget = 12\ninstances = 2\n".to_owned() + &cases.collect::<String>(),
        );
    };
    let together = |solvers: &[&str], families: &[&str]| {
        suite(families);
        scratch
            .race(&format!("--plugins inbox --memory-limit 100M --solvers {}", solvers.join(",")))
    };
    let [mut last_solvers, mut last_families] = [solvers.to_vec(), families.to_vec()];
    last_solvers.reverse();
    last_families.reverse();
    let races = [together(solvers, families), together(&last_solvers, &last_families)];

    for (solver, family) in
        solvers.iter().flat_map(|solver| families.iter().map(move |it| (solver, it)))
    {
        suite(&[family]);
        let folders = [solver, family].into_iter().map(|name| format!("inbox/{name}"));
        let own = folders.filter(|folder| scratch.path(folder).exists());
        let plugins: String = own.map(|folder| format!(" --plugins {folder}")).collect();
        let alone = scratch.race(&format!("--solvers {solver}{plugins}"));
        for race in &races {
            assert_eq!(only(&only(race, "solver", solver), "family", family), alone);
        }
    }
}
