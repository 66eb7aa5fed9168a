use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::units;
use crate::plan::{Overrides, Shard, default_solvers};
use crate::scaffold::{Kind, Language};
use crate::suite::{
    FEASIBILITY, MAX_BUDGET, MAX_INSTANCES, Measure, NOISE, PENALTY, StatedTerms, TARGET,
};
use crate::text::printable;
use crate::workers::Limits;

const MAX_JOBS: u64 = 1024;
const MAX_TASKS: u64 = 10_000;

/// A fair benchmark for nonsmooth solvers.
#[derive(Parser)]
#[command(name = "proxhost", version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: RunArguments,
}

impl Arguments {
    /// Exits on bad usage.
    pub fn read() -> Self {
        Self::try_parse().unwrap_or_else(|error| {
            // Where words may follow `--`, clap offers no tip on a misspelt command.
            let first = std::env::args_os().nth(1).unwrap_or_default();
            if error.use_stderr() && !first.as_encoded_bytes().starts_with(b"-") {
                Command::augment_subcommands(clap::Command::new("proxhost")).get_matches();
            }
            error.exit()
        })
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a suite (the default)
    Run(RunArguments),
    /// Find one proximal point, with your own center and R
    Solve(SolveArguments),
    /// Show each plugin with its file, version, settings and defaults
    List(ListArguments),
    /// Write a folder with a small working plugin, to make your own
    New(NewArguments),
    /// Write the reports again from stored runs alone
    Report(ReportArguments),
    /// Join folders of results, such as shards or colleagues' runs
    Merge(MergeArguments),
    /// Show which scores rose or fell between two folders' runs of the same solvers
    Compare(CompareArguments),
    /// Test a plugin or a folder of them, and say how to fix what is wrong
    Check(CheckArguments),
    /// Repeat a sample of the stored runs, and check that they come out the same
    Verify(VerifyArguments),
    /// Make one run without a child process, for a debugger
    Replay(ReplayArguments),
    #[command(hide = true)]
    Worker { duty: Duty },
    #[command(hide = true)]
    Task(TaskArguments),
}

/// What a worker process is started for.
#[derive(Clone, Copy, ValueEnum)]
pub enum Duty {
    Inspect,
    Examine,
    Run,
}

#[derive(Args)]
pub struct PluginArguments {
    /// A folder of plugins, or with a subfolder for each entry. They add to the stock ones, and
    /// replace those of the same name. May be repeated
    #[arg(long = "plugins", value_name = "DIR")]
    pub folders: Vec<PathBuf>,
}

#[derive(Args)]
pub struct ListArguments {
    #[command(flatten)]
    pub plugins: PluginArguments,
    /// Print a JSON array, with an object for each plugin
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub plugins: PluginArguments,
    #[command(flatten)]
    pub suite: SuiteArguments,
    /// Only these solvers, by name or label. One that the suite doesn't list runs with its defaults
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = units::name)]
    pub solvers: Vec<String>,
    /// An option of the --solvers, which overrides the suite's options and options_for. Repeat a
    /// key to try several values
    #[arg(long = "option", value_name = "K=V", value_parser = units::pair, requires = "solvers")]
    pub options: Vec<(String, String)>,
    /// Only these families. One that the suite doesn't use gets one case with its defaults
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = units::name)]
    pub families: Vec<String>,
    /// A parameter of the --families, which then run without a suite: 1000 calls, scored by gap.
    /// Repeat a key to try several values
    #[arg(long = "param", value_name = "K=V", value_parser = units::pair, requires = "families", conflicts_with = "name")]
    pub parameters: Vec<(String, String)>,
    /// Worker processes [default: one for each core, or for each CPU of a Slurm task]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_JOBS))]
    pub jobs: Option<usize>,
    #[command(flatten)]
    pub limits: LimitArguments,
    /// The folder for the stored runs and the reports
    #[arg(long, value_name = "DIR", default_value = "results")]
    pub out: PathBuf,
    /// Make every run again, even those in the store
    #[arg(long)]
    pub fresh: bool,
    /// Repeat the stored runs that failed, even if nothing seems to have changed
    #[arg(long)]
    pub retry_faults: bool,
    /// Run only part I of N, from 1. `proxhost merge` joins the parts
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Also print each case's worst, mean and best score, and its mean calls
    #[arg(long)]
    pub details: bool,
    /// If stderr is not a terminal, print a line such as `12/940 runs` for each percent of the runs
    #[arg(long)]
    pub log_progress: bool,
    #[command(flatten)]
    pub slurm: SlurmArguments,
}

#[derive(Args)]
pub struct SlurmArguments {
    /// Submit the missing runs as a Slurm job array, and wait for them
    #[arg(id = "slurm", long)]
    pub enabled: bool,
    /// The most tasks that the array may have
    #[arg(long, value_name = "N", default_value_t = 32, requires = "slurm", value_parser = count_up_to(MAX_TASKS))]
    pub tasks: usize,
    /// The most tasks that may run at once, as %N in `sbatch --array`
    #[arg(long, value_name = "N", requires = "slurm", value_parser = count_up_to(MAX_TASKS))]
    pub throttle: Option<usize>,
    /// Collect the runs of this earlier job, which squeue can't show but you know to have ended
    #[arg(long, value_name = "JOB", requires = "slurm")]
    pub assume_ended: Option<u64>,
    /// Options for sbatch, such as --time=30 --cpus-per-task=8. SBATCH_* variables work too
    #[arg(last = true, value_name = "SBATCH_OPTION", requires = "slurm")]
    pub sbatch_options: Vec<OsString>,
}

#[derive(Args)]
pub struct TaskArguments {
    pub order: PathBuf,
    pub number: usize,
}

#[derive(Args)]
pub struct SolveArguments {
    #[command(flatten)]
    pub plugins: PluginArguments,
    /// The family that gives f
    #[arg(long, value_name = "NAME", value_parser = units::name)]
    pub family: String,
    /// A parameter of the family
    #[arg(long = "param", value_name = "K=V", value_parser = units::pair)]
    pub parameters: Vec<(String, String)>,
    /// A row or column of numbers [default: the family's center]
    #[arg(long, value_name = "FILE")]
    pub center: Option<PathBuf>,
    /// The weight of the proximal term, or 0 to minimise f [default: the family's]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = units::nonnegative)]
    pub prox_parameter: Option<f64>,
    /// Says that f + (RHO/2)|x|^2 is convex, so 0 for a convex f. A greater R gives an error bound.
    /// It also says that any inequalities are convex, and any equalities affine
    #[arg(long, value_name = "RHO", allow_hyphen_values = true, value_parser = units::nonnegative)]
    pub weak_convexity: Option<f64>,
    /// Lower bounds: one number for all coordinates, or a file like the center's
    #[arg(long, value_name = "NUMBER|FILE", allow_hyphen_values = true)]
    pub lower: Option<PathBuf>,
    /// Upper bounds, in the same way
    #[arg(long, value_name = "NUMBER|FILE", allow_hyphen_values = true)]
    pub upper: Option<PathBuf>,
    /// End once the proved gap is at most this share of |F|, plus any --gap-atol. F must be convex
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, value_parser = units::nonnegative)]
    pub gap_rtol: Option<f64>,
    /// End once the proved gap is at most this, plus any --gap-rtol
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, value_parser = units::nonnegative)]
    pub gap_atol: Option<f64>,
    /// End once F is at most this
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub cutoff: Option<f64>,
    /// How far each value and each cut of f may be off
    #[arg(long, value_name = "ERROR", allow_hyphen_values = true, value_parser = units::nonnegative)]
    pub accuracy: Option<f64>,
    #[command(flatten)]
    pub constraints: ConstraintArguments,
    #[arg(long, value_name = "NAME", help = solver_help(), value_parser = units::name)]
    pub solver: Option<String>,
    /// An option of the solver
    #[arg(long = "option", value_name = "K=V", value_parser = units::pair)]
    pub options: Vec<(String, String)>,
    /// Oracle calls that the solver may make
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = count_up_to(MAX_BUDGET))]
    pub budget: usize,
    /// Seeds the family and the solver, as in a suite
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Which of the family's draws to take
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count_up_to(MAX_INSTANCES))]
    pub instance: usize,
    #[command(flatten)]
    pub limits: LimitArguments,
    /// Write every call to this CSV file, as it is made
    #[arg(long, value_name = "FILE")]
    pub history: Option<PathBuf>,
    /// Append every call to this file, and go on from the calls that it holds
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct ReportArguments {
    /// A folder of results
    #[arg(value_name = "DIR", default_value = "results")]
    pub folder: PathBuf,
    #[command(flatten)]
    pub view: View,
    /// List the plans that the folder has stored, and write nothing
    #[arg(long)]
    pub plans: bool,
    /// Print the cautions, the verdicts and each run's trace as one JSON object
    #[arg(long, conflicts_with_all = ["details", "plans"])]
    pub json: bool,
    /// The folder for the reports [default: DIR]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Also print each case's worst, mean and best score, and its mean calls
    #[arg(long)]
    pub details: bool,
}

/// Which of a store's runs to report, and by what.
#[derive(Args, Default)]
pub struct View {
    /// Report this earlier plan [default: the latest]
    #[arg(long, value_name = "N")]
    pub plan: Option<i64>,
    /// Only these solvers, in this order. They may come from any of the folder's plans
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = units::name)]
    pub solvers: Vec<String>,
    /// Only these families
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = units::name)]
    pub families: Vec<String>,
    /// Score each run as it stood after this many calls
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_BUDGET))]
    pub budget: Option<usize>,
    /// Rank by accuracy, decrease, solved, gap or anytime, in place of the cases' scores
    #[arg(long, value_name = "NAME", value_parser = Measure::named)]
    pub score: Option<Measure>,
    /// Rank by the calls until each run had this many digits. Runs that had a target take only a
    /// lower one
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = |text: &str| units::within(text, &TARGET))]
    pub target: Option<f64>,
    /// What to call a solver in tables and figures. runs.csv and head-to-head.csv keep the label
    #[arg(long = "name", value_name = "LABEL=TEXT")]
    pub names: Vec<String>,
}

#[derive(Args)]
pub struct CompareArguments {
    /// The folder of results to compare with
    #[arg(value_name = "BASE")]
    pub base: PathBuf,
    /// The folder of newer results
    #[arg(value_name = "NEW")]
    pub new: PathBuf,
    /// The digits by which a case's mean may fall, before the exit status is 1
    #[arg(long, value_name = "DIGITS", default_value_t = 0.5, allow_hyphen_values = true, value_parser = units::nonnegative)]
    pub tolerance: f64,
    /// Compare by accuracy, gap or anytime, in place of the cases' scores
    #[arg(long, value_name = "NAME", value_parser = Measure::named)]
    pub score: Option<Measure>,
}

#[derive(Args)]
pub struct MergeArguments {
    /// The folder to join them in. What it holds already is kept
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Folders of results
    #[arg(value_name = "DIR", required = true)]
    pub folders: Vec<PathBuf>,
    /// Join folders of this budget or more, and score each run as it stood after this many calls
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_BUDGET))]
    pub budget: Option<usize>,
    /// Also print each case's worst, mean and best score, and its mean calls
    #[arg(long)]
    pub details: bool,
}

#[derive(Args)]
pub struct NewArguments {
    /// What the plugin provides
    pub kind: Kind,
    /// The folder to write, whose last part names the plugin
    #[arg(value_name = "NAME")]
    pub folder: PathBuf,
    /// The language to write it in
    #[arg(long = "lang", value_name = "LANGUAGE", ignore_case = true, default_value = "rust")]
    pub language: Language,
}

#[derive(Args)]
pub struct CheckArguments {
    /// A library, a Python or MATLAB file, or a folder of plugins
    #[arg(value_name = "FILE|DIR")]
    pub path: PathBuf,
    /// A parameter or option to use in place of its default
    #[arg(long = "param", visible_alias = "option", value_name = "K=V", value_parser = units::pair)]
    pub settings: Vec<(String, String)>,
    #[command(flatten)]
    pub limits: LimitArguments,
}

#[derive(Args)]
pub struct VerifyArguments {
    /// A folder of results
    #[arg(value_name = "DIR", default_value = "results")]
    pub folder: PathBuf,
    #[command(flatten)]
    pub plugins: PluginArguments,
    /// A data file that has moved since the runs, or a folder of such files
    #[arg(long, value_name = "FILE|DIR")]
    pub data: Vec<PathBuf>,
    /// How many runs to make again
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = count_up_to(u64::MAX))]
    pub sample: usize,
    /// Seeds the choice of the sample
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Worker processes [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_JOBS))]
    pub jobs: Option<usize>,
    #[command(flatten)]
    pub limits: LimitArguments,
}

#[derive(Args)]
pub struct ReplayArguments {
    #[command(flatten)]
    pub plugins: PluginArguments,
    #[command(flatten)]
    pub suite: SuiteArguments,
    /// As the run's command had it
    #[arg(long = "param", value_name = "K=V", value_parser = units::pair, conflicts_with = "name")]
    pub parameters: Vec<(String, String)>,
    /// As the run's command had it
    #[arg(long = "option", value_name = "K=V", value_parser = units::pair)]
    pub options: Vec<(String, String)>,
    /// The run's solver, by label
    #[arg(long, value_name = "NAME")]
    pub solver: String,
    /// The run's case
    #[arg(long, value_name = "NAME")]
    pub case: String,
    /// The run's instance
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count_up_to(MAX_INSTANCES))]
    pub instance: usize,
}

#[derive(Args)]
pub struct SuiteArguments {
    /// A built-in suite or a TOML file [default: paper]
    #[arg(long = "suite", value_name = "NAME|FILE")]
    pub name: Option<PathBuf>,
    /// Oracle calls for each run, in place of the suite's and the cases'
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_BUDGET))]
    budget: Option<usize>,
    /// In place of the suite's seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Instances of each case, in place of the suite's
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_INSTANCES))]
    instances: Option<usize>,
    /// Rotate and shift every problem, to show whether a solver depends on the coordinates
    #[arg(long)]
    disguise: bool,
    /// Rank by accuracy, decrease, solved, gap or anytime, in place of the suite's scores
    #[arg(long, value_name = "NAME", value_parser = Measure::named)]
    score: Option<Measure>,
    /// Add noise of this relative size to every value and subgradient that a solver gets, in place of the suite's
    #[arg(long, value_name = "LEVEL", allow_hyphen_values = true, value_parser = |text: &str| units::within(text, &NOISE))]
    noise: Option<f64>,
    /// End each run once it has this many digits by its case's score, in place of the suite's target
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = |text: &str| units::within(text, &TARGET))]
    target: Option<f64>,
    #[command(flatten)]
    constraints: ConstraintArguments,
}

#[derive(Args)]
pub struct ConstraintArguments {
    /// The violation of the constraints up to which a point is feasible [default: a suite's, or 1e-8]
    #[arg(long, value_name = "VIOLATION", allow_hyphen_values = true, value_parser = |text: &str| units::within(text, &FEASIBILITY))]
    pub feasibility: Option<f64>,
    /// Run a solver that doesn't take the constraints on f plus W times the sum of their violations
    #[arg(long, value_name = "W", allow_hyphen_values = true, value_parser = |text: &str| units::within(text, &PENALTY))]
    pub penalty: Option<f64>,
}

impl SuiteArguments {
    pub fn overrides(&self) -> Overrides {
        let ConstraintArguments { feasibility, penalty } = self.constraints;
        Overrides {
            command: command_line(),
            welcome_new_families: self.name.is_none(),
            budget: self.budget,
            seed: self.seed,
            instances: self.instances,
            disguise: self.disguise,
            measure: self.score,
            terms: StatedTerms { noise: self.noise, target: self.target, feasibility },
            penalty,
            ..Overrides::default()
        }
    }
}

#[derive(Args)]
pub struct LimitArguments {
    /// The time that one run may take, its oracle calls included. Building an instance may take as
    /// long again
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = units::seconds)]
    timeout: Duration,
    /// The memory that one run may take, such as 500M or 16G, in powers of 1024
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = units::bytes)]
    memory_limit: u64,
}

impl LimitArguments {
    pub fn limits(&self) -> Limits {
        Limits { time: self.timeout, memory: self.memory_limit }
    }
}

/// This process's command, on one line and quoted for a shell.
fn command_line() -> String {
    shell_line(std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()))
}

/// The command with these arguments.
pub fn shell_line(words: impl IntoIterator<Item = String>) -> String {
    let words = words.into_iter().map(|word| printable(&word));
    let quoted =
        words.map(|word| shlex::try_quote(&word).map_or_else(|_| word.clone(), Into::into));
    ["proxhost".to_owned()].into_iter().chain(quoted).collect::<Vec<_>>().join(" ")
}

fn count_up_to(limit: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=limit)
}

fn solver_help() -> String {
    let [usual, preferred] = default_solvers();
    format!("The solver to use [default: {preferred} for a sum that it can solve, or else {usual}]")
}
