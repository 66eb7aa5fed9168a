//! A solver as a value, so that it can be chosen at run time.

use std::fmt;
use std::str::FromStr;

use proxhost_plugin_api::{
    Converged, Error, Manifest, Oracle, Requirements, Settings, Solver, Stop, Task, Value, Values,
};

use super::error::InputError;
use crate::methods::mosaic::Recollection;
use crate::methods::{
    bfgs, bfgs_sqp, cprfr, cprox, lmbm, mosaic, n1cv2, n2fc1, pbun, pnew, pvar, ralg, rgs,
};

/// A solver. It can also be parsed from its name in the benchmark.
///
/// ```
/// use proxhost_solvers::Method;
///
/// assert_eq!("pbun".parse::<Method>()?.name(), Method::PBUN.name());
/// # Ok::<(), proxhost_solvers::InputError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Method {
    name: &'static str,
    requirements: Requirements,
    manifest: fn() -> Manifest,
    check: fn(&Values) -> Result<(), Error>,
    solve: fn(&mut Oracle, &Values, Option<&mut Recollection>) -> Result<Converged, Stop>,
}

impl Method {
    /// The default: one cut for each smooth piece, in a quasi-Newton metric.
    pub const MOSAIC: Self = Self {
        solve: |oracle, options, memory| {
            mosaic::solve(oracle, &Settings::from_values(options)?, memory)
        },
        ..Self::of::<mosaic::Mosaic>()
    };
    /// BFGS with a weak Wolfe search, for N up to 1,000,000.
    pub const BFGS: Self = Self::of::<bfgs::Bfgs>();
    /// BFGS on a steered penalty function, for N up to 400. Without constraints or bounds that is
    /// [`BFGS`](Self::BFGS), which then runs in its place. The benchmark skips it there.
    pub const BFGS_SQP: Self = Self {
        requirements: {
            let mut requirements = bfgs_sqp::BfgsSqp::REQUIREMENTS;
            requirements.constrained = false;
            requirements
        },
        solve: |oracle, options, _| {
            let options = bfgs_sqp::Options::from_values(options)?;
            if oracle.constraints().is_some() || oracle.bounds().is_some() {
                return bfgs_sqp::BfgsSqp::solve(oracle, &options);
            }
            let search = bfgs::Options { c1: options.c1, c2: options.c2, ..Default::default() };
            bfgs::Bfgs::solve(oracle, &search)
        },
        ..Self::of::<bfgs_sqp::BfgsSqp>()
    };
    /// The redistributed proximal point method. It needs R > 0.
    pub const CPROX: Self = Self::of::<cprox::Cprox>();
    /// The same, without its check that R is large enough. It needs R > 0.
    pub const CPRFR: Self = Self::of::<cprfr::Cprfr>();
    /// A proximal bundle method with a curved search. It needs F to be convex.
    pub const N1CV2: Self = Self::of::<n1cv2::N1cv2>();
    /// The epsilon-steepest-descent bundle method.
    pub const N2FC1: Self = Self::of::<n2fc1::N2fc1>();
    /// The proximal bundle method with locality measures.
    pub const PBUN: Self = Self::of::<pbun::Pbun>();
    /// The variable metric bundle method, for N up to 10,000.
    pub const PVAR: Self = Self::of::<pvar::Pvar>();
    /// The limited memory bundle method, for N up to 1,000,000.
    pub const LMBM: Self = Self::of::<lmbm::Lmbm>();
    /// The bundle-Newton method, for N up to 1,000.
    pub const PNEW: Self = Self::of::<pnew::Pnew>();
    /// Shor's r-algorithm, for N up to 10,000.
    pub const RALG: Self = Self::of::<ralg::Ralg>();
    /// Random gradient sampling.
    pub const RGS: Self = Self::of::<rgs::Rgs>();
    /// The disaggregated proximal bundle method, for a convex sum. It gets any other convex F as one
    /// part, where the benchmark skips it.
    #[cfg(feature = "dbun")]
    pub const DBUN: Self = Self::of::<crate::methods::dbun::Dbun>();

    /// Every stock solver.
    pub const STOCK: &[Self] = &[
        Self::MOSAIC,
        Self::CPROX,
        Self::CPRFR,
        Self::N1CV2,
        Self::N2FC1,
        Self::PBUN,
        Self::PVAR,
        Self::PNEW,
        Self::RGS,
        Self::RALG,
        Self::BFGS,
        Self::LMBM,
        Self::BFGS_SQP,
        #[cfg(feature = "dbun")]
        Self::DBUN,
    ];

    /// Any solver that is written against the plugin interface.
    pub const fn of<S: Solver>() -> Self {
        Self {
            name: S::NAME,
            requirements: S::REQUIREMENTS,
            manifest: Manifest::of_solver::<S>,
            check: |options| S::check(&S::Options::from_values(options)?),
            solve: |oracle, options, _| S::solve(oracle, &S::Options::from_values(options)?),
        }
    }

    /// Its name in the benchmark.
    pub const fn name(self) -> &'static str {
        self.name
    }

    /// Its description, its requirements, and each option's range and default.
    pub fn manifest(self) -> Manifest {
        let mut manifest = (self.manifest)();
        manifest.requirements = self.requirements;
        // A function that is no sum is given to it as one part.
        manifest.requirements.needs_parts = false;
        manifest
    }

    pub(crate) fn requirements(self) -> Requirements {
        self.requirements
    }

    /// The solver that uses the task's structure. Options without a solver are `mosaic`'s.
    pub(crate) fn choose(task: &Task<'_>, options: &[(String, Value)]) -> Self {
        let suits = |method: &&Self| {
            method.requirements.takes_parts && method.requirements.unmet_by(task).is_none()
        };
        let is_open = task.parts > 0 && options.is_empty();
        is_open.then(|| Self::STOCK.iter().find(suits)).flatten().copied().unwrap_or_default()
    }

    /// Checks that it takes the task and these options, and gives them in their declared types.
    pub(crate) fn accept(
        self,
        task: &Task<'_>,
        options: &[(String, Value)],
    ) -> Result<Values, InputError> {
        let (solver, manifest) = (self.name, self.manifest());
        let conform = |(key, value): &(String, Value)| {
            let mut settings = manifest.settings.iter();
            let setting = settings.find(|setting| setting.name.eq_ignore_ascii_case(key));
            let setting = setting.ok_or_else(|| unknown_option(key, &manifest))?;
            Ok((setting.name.clone(), setting.conform(value)?))
        };
        let refusal = |error: Error| InputError::Option {
            solver,
            option: error.setting().map(str::to_owned),
            cause: error.to_string(),
        };
        let values = options.iter().map(conform).collect::<Result<_, _>>().map_err(refusal)?;
        (self.check)(&values).map_err(refusal)?;
        match manifest.requirements.unmet_by(task) {
            Some(cause) => Err(InputError::Unsuitable { solver, cause }),
            None => Ok(values),
        }
    }

    pub(crate) fn solve(
        self,
        oracle: &mut Oracle,
        options: &Values,
        memory: Option<&mut Recollection>,
    ) -> Result<Converged, Stop> {
        (self.solve)(oracle, options, memory)
    }
}

fn unknown_option(key: &str, manifest: &Manifest) -> Error {
    let known: Vec<&str> = manifest.settings.iter().map(|setting| &*setting.name).collect();
    Error::in_setting(key, format!("unknown option `{key}` (known: {})", known.join(", ")))
}

impl Default for Method {
    fn default() -> Self {
        Self::MOSAIC
    }
}

impl FromStr for Method {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        let stock = || Self::STOCK.iter().copied();
        stock().find(|method| method.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known = stock().map(Self::name).collect();
            InputError::UnknownSolver { name: name.to_owned(), known }
        })
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name)
    }
}
