//! Keyword arguments that steer a plan or a search. Their defaults are the libraries'.

use std::fmt::Display;
use std::str::FromStr;
use std::time::{Duration, Instant};

use lra_planner::{Options, Timing};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert;
use crate::error::{Error, Result, invalid};

/// The settings of a query.
pub(crate) struct Settings {
    pub options: Options,
    /// Whether it builds a fixed roadmap, which it does on rayon's threads.
    pub is_parallel: bool,
}

pub(crate) fn for_plan(keywords: &Bound<PyDict>) -> Result<Settings> {
    plan_or(keywords, |keyword, options| keyword.for_check(options))
}

/// The keywords replace what `timing` says.
pub(crate) fn for_timed_plan(
    keywords: &Bound<PyDict>,
    mut timing: Timing,
) -> Result<(Timing, Settings)> {
    let settings = plan_or(keywords, |keyword, options| keyword.for_timing(&mut timing, options))?;
    Ok((timing, settings))
}

/// Reads the options of a plan, and leaves any `other` keyword to a closure.
fn plan_or(
    keywords: &Bound<PyDict>,
    mut other: impl FnMut(&Keyword, Options) -> Result<Options>,
) -> Result<Settings> {
    let (mut options, mut is_parallel) = (Options::new(), false);
    for (name, value) in keywords {
        let keyword = Keyword { name: name.extract()?, value };
        options = match keyword.name {
            "seed" => options.seed(keyword.get()?),
            "raw" => options.raw(keyword.get()?),
            "refine" => options.refine(keyword.seconds()?),
            "algorithm" => options.algorithm(keyword.parse()?),
            "lookahead" => options.lookahead(keyword.parse()?),
            "selector" => options.selector(keyword.parse()?),
            "caution" => options.caution(keyword.get()?),
            "densify" => options.densify(keyword.get()?),
            "greediness" => options.greediness(keyword.get()?),
            "suboptimality" => options.suboptimality(keyword.get()?),
            "fixed_roadmap" if keyword.value.is_none() => options,
            "fixed_roadmap" => {
                let (vertices, radius) = keyword.get()?;
                is_parallel = true;
                options.fixed_roadmap(vertices, radius)
            }
            "clearance" => options.clearance(keyword.get::<Option<f64>>()?),
            _ => other(&keyword, options)?,
        };
    }
    options.validate()?;
    Ok(Settings { options, is_parallel })
}

pub(crate) fn for_check(keywords: &Bound<PyDict>) -> Result<Options> {
    keywords.iter().try_fold(Options::new(), |options, (name, value)| {
        Keyword { name: name.extract()?, value }.for_check(options)
    })
}

pub(crate) fn for_trajectory(keywords: &Bound<PyDict>) -> Result<(Timing, Options)> {
    let (mut timing, mut options) = (Timing::new(), Options::new());
    for (name, value) in keywords {
        let keyword = Keyword { name: name.extract()?, value };
        options = keyword.for_timing(&mut timing, options)?;
    }
    Ok((timing, options))
}

pub(crate) fn for_search(keywords: &Bound<PyDict>) -> Result<lra_core::Options> {
    let mut options = lra_core::Options::new();
    for (name, value) in keywords {
        let keyword = Keyword { name: name.extract()?, value };
        options = match keyword.name {
            "timeout" => options.deadline(Instant::now().checked_add(keyword.seconds()?)),
            "algorithm" => options.algorithm(keyword.parse()?),
            "lookahead" => options.lookahead(keyword.parse()?),
            "greediness" => options.greediness(keyword.get()?),
            "selector" => options.selector(keyword.parse()?),
            "caution" => options.caution(keyword.get()?),
            "suboptimality" => options.suboptimality(keyword.get()?),
            _ => return Err(keyword.unknown()),
        };
    }
    Ok(options)
}

struct Keyword<'a, 'py> {
    name: &'a str,
    value: Bound<'py, PyAny>,
}

impl<'py> Keyword<'_, 'py> {
    /// Applies one of the settings of a trajectory, or else one of the options of a check.
    fn for_timing(&self, timing: &mut Timing, options: Options) -> Result<Options> {
        let (optional, own) = (|| self.get::<Option<f64>>(), timing.clone());
        let rates = || (!self.value.is_none()).then(|| convert::state(&self.value)).transpose();
        *timing = match self.name {
            "period" => own.period(self.seconds()?),
            "velocity_scaling" => own.velocity_scaling(optional()?),
            "acceleration_scaling" => own.acceleration_scaling(optional()?),
            "max_deviation" => own.max_deviation(self.get()?),
            "default_velocity" => own.default_velocity(optional()?),
            "default_acceleration" => own.default_acceleration(optional()?),
            "default_jerk" => own.default_jerk(optional()?),
            "reshape" => own.reshape(self.get()?),
            "start_velocity" => own.start_velocity(rates()?),
            "start_acceleration" => own.start_acceleration(rates()?),
            "clearance" => return Ok(options.clearance(optional()?)),
            _ => return self.for_check(options),
        };
        Ok(options)
    }

    /// Applies one of the options that every call of a planner takes.
    fn for_check(&self, options: Options) -> Result<Options> {
        match self.name {
            "timeout" => Ok(options.timeout(self.seconds()?)),
            "self_filter" => Ok(options.self_filter(self.get::<Option<f64>>()?)),
            _ => Err(self.unknown()),
        }
    }

    fn get<T: FromPyObjectOwned<'py>>(&self) -> Result<T> {
        self.value.extract::<T>().map_err(|error| self.refuse(Into::<PyErr>::into(error)))
    }

    /// Reads the value as the command line would read its text.
    fn parse<T: FromStr<Err: Display>>(&self) -> Result<T> {
        self.value.to_string().parse().map_err(|error| self.refuse(error))
    }

    fn seconds(&self) -> Result<Duration> {
        match self.get::<f64>()? {
            seconds if seconds >= 0.0 => {
                Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            }
            _ => Err(self.refuse("expected seconds, 0 or more")),
        }
    }

    fn refuse(&self, cause: impl Display) -> Error {
        invalid(format!("{}={:?}: {cause}", self.name, self.value))
    }

    fn unknown(&self) -> Error {
        PyTypeError::new_err(format!("got an unexpected keyword argument '{}'", self.name)).into()
    }
}
