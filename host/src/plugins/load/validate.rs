//! What a plugin hands the host is checked before anything rests on it.

use proxhost_plugin_api::{
    Answer, Bounds, Constraints, Instance, Kind, Linear, Manifest, Parts, Values,
};
use proxhost_vector::is_finite;

use super::Loaded;
use crate::os::reset_float_mode;
use crate::text::{check_name, same_name};

pub const MAX_DIMENSION: usize = 1_000_000;

/// The plugin's manifest, if the host can work with it.
pub fn checked_manifest(plugin: &dyn Loaded) -> Result<Manifest, String> {
    let manifest = plugin.manifest().map_err(|error| error.to_string())?;
    check_name(&manifest.name)?;
    for (index, setting) in manifest.settings.iter().enumerate() {
        check_name(&setting.name).map_err(|cause| format!("in its settings, {cause}"))?;
        if manifest.settings[..index].iter().any(|other| same_name(&other.name, &setting.name)) {
            return Err(format!("it declares `{}` twice", setting.name));
        }
        if setting.is_file && (setting.kind != Kind::Text || !setting.choices.is_empty()) {
            return Err(format!(
                "`{}` is a file, so it must be text without choices",
                setting.name
            ));
        }
        setting
            .conform(&setting.default)
            .map_err(|cause| format!("a default breaks its own rule: {cause}"))?;
    }
    Ok(manifest)
}

pub fn check_dimension(dimension: i64) -> Result<usize, String> {
    let allowed = usize::try_from(dimension).ok().filter(|n| (1..=MAX_DIMENSION).contains(n));
    allowed.ok_or(format!("its dimension is {dimension}, and must be from 1 to {MAX_DIMENSION}"))
}

/// One instance of the family, if the host can work with it.
pub fn checked_instance(
    family: &dyn Loaded,
    parameters: &Values,
    seed: u64,
) -> Result<Instance, String> {
    let built = family.build(parameters, seed);
    reset_float_mode();
    let mut instance = built.map_err(|error| format!("the instance was not built: {error}"))?;
    instance.constraints.feasibility = Constraints::FEASIBILITY;
    let dimension = check_dimension(instance.center.len() as i64)?;
    let solution = instance.solution.as_deref().unwrap_or(&instance.center);
    let complaint = if !is_finite(&instance.center) {
        "its center is not finite".to_owned()
    } else if !(0.0..f64::INFINITY).contains(&instance.prox_parameter) {
        format!("its R is {}, and must be finite and at least 0", instance.prox_parameter)
    } else if solution.len() != dimension {
        format!("its solution has length {}, and its center {dimension}", solution.len())
    } else if !is_finite(solution) || !is_finite(instance.optimal_value.as_slice()) {
        "its solution or optimal value is not finite".to_owned()
    } else if !(0.0..f64::INFINITY).contains(&instance.optimum_precision) {
        "the precision of its optimum must be finite and at least 0".to_owned()
    } else if let Some(misfit) = misfit_of_bounds(&instance) {
        misfit
    } else if let Err(misfit) = instance.constraints.check(dimension) {
        misfit.to_string()
    } else if let (1.., Err(misfit)) = (instance.parts, Parts::check_count(instance.parts)) {
        misfit.to_string()
    } else {
        instance.bounds = instance.bounds.filter(Bounds::confines);
        instance.constraints.linear = instance.constraints.linear.filter(Linear::confines);
        return Ok(instance);
    };
    Err(complaint)
}

fn misfit_of_bounds(instance: &Instance) -> Option<String> {
    let bounds = instance.bounds.as_ref()?;
    let (length, dimension) = (bounds.lower().len(), instance.center.len());
    if length != dimension {
        return Some(format!("its bounds have length {length}, and its center {dimension}"));
    }
    let outside = bounds.first_violated_by(instance.solution.as_ref()?)?;
    Some(format!("its solution lies outside its bounds in coordinate {}", outside + 1))
}

/// Names the first subgradient or constraint that is not finite, if there is one.
pub fn check_answer(answer: &Answer, constraints: &Constraints, place: &str) -> Result<(), String> {
    check_subgradient(&answer.subgradient, &format!("at {place}"))?;
    for (index, (value, subgradient)) in answer.constraint_cuts().enumerate() {
        if !(value.is_finite() && is_finite(subgradient)) {
            let name = constraints.name(index);
            if !value.is_finite() {
                return Err(format!("{name} is {value} at {place}"));
            }
            check_subgradient(subgradient, &format!("of {name} at {place}"))?;
        }
    }
    Ok(())
}

/// Names the first part with a NaN. Outside the domain of f, where a part is infinite, any will do.
pub fn check_parts(parts: &Parts) -> Result<(), String> {
    if parts.iter().any(|part| part.value == f64::INFINITY) {
        return Ok(());
    }
    for (k, part) in parts.iter().enumerate() {
        if part.value.is_nan() {
            return Err(format!("part {k}, counting from 0, is NaN"));
        }
        if let Some(place) = part.entries.iter().position(|entry| entry.is_nan()) {
            let column = part.columns[place];
            return Err(format!(
                "the subgradient of part {k}, counting from 0, is NaN in column {column}"
            ));
        }
    }
    Ok(())
}

fn check_subgradient(subgradient: &[f64], place: &str) -> Result<(), String> {
    let Some(index) = subgradient.iter().position(|entry| !entry.is_finite()) else {
        return Ok(());
    };
    Err(format!(
        "the subgradient {place} is {} in coordinate {} of {}, counting from 1",
        subgradient[index],
        index + 1,
        subgradient.len()
    ))
}
