//! How values stand in the database's columns.

use proxhost_plugin_api::{Role, Value, Values};
use rusqlite::Row;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use serde_json::Value as Json;

use crate::plugins::role_noun;
use crate::record::{Improvement, Status};
use crate::suite::Measure;

/// A value read from its stored form.
pub struct Column<T>(pub T);

fn malformed(what: &str) -> FromSqlError {
    FromSqlError::Other(format!("malformed {what}").into())
}

fn by_name<T: Copy>(
    value: ValueRef<'_>,
    all: &[T],
    name: fn(T) -> &'static str,
) -> FromSqlResult<Column<T>> {
    let text = value.as_str()?;
    all.iter()
        .find(|item| name(**item) == text)
        .map(|item| Column(*item))
        .ok_or_else(|| malformed("name"))
}

impl FromSql for Column<Status> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        by_name(value, &Status::ALL, Status::name)
    }
}

impl FromSql for Column<Role> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        by_name(value, &[Role::Solver, Role::Family], role_noun)
    }
}

impl FromSql for Column<Measure> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        by_name(value, &Measure::ALL, Measure::name)
    }
}

impl FromSql for Column<u64> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        value.as_str()?.parse().map(Column).map_err(|_| malformed("seed"))
    }
}

/// Keys are in order and numbers are exact, so equal values are equal text.
pub fn settings_text(values: &Values) -> String {
    let json = |value: &Value| match value {
        Value::Auto => Json::Null,
        Value::Integer(number) => (*number).into(),
        Value::Real(number) => (*number).into(),
        Value::Flag(flag) => (*flag).into(),
        Value::Text(text) => text.as_str().into(),
    };
    let object: Json = values.iter().map(|(name, value)| (name, json(value))).collect();
    object.to_string()
}

impl FromSql for Column<Values> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let read = |(name, json): (String, Json)| {
            let value = match json {
                Json::Null => Value::Auto,
                Json::Bool(flag) => Value::Flag(flag),
                Json::String(text) => Value::Text(text),
                number => {
                    number.as_i64().map(Value::Integer).or(number.as_f64().map(Value::Real))?
                }
            };
            Some((name, value))
        };
        let object: Option<serde_json::Map<_, _>> = serde_json::from_str(value.as_str()?).ok();
        object
            .and_then(|object| object.into_iter().map(read).collect())
            .map(Column)
            .ok_or_else(|| malformed("settings"))
    }
}

pub fn vector_blob(vector: &[f64]) -> Vec<u8> {
    vector.iter().map(|number| number.to_le_bytes()).collect::<Vec<_>>().into_flattened()
}

impl FromSql for Column<Vec<f64>> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let (words, []) = value.as_blob()?.as_chunks() else { return Err(malformed("vector")) };
        Ok(Column(words.iter().copied().map(f64::from_le_bytes).collect()))
    }
}

pub fn trace_blob(trace: &[Improvement]) -> Vec<u8> {
    let words = |point: &Improvement| {
        let distance = point.distance.unwrap_or(f64::NAN);
        [(point.call as u64).to_le_bytes(), point.objective.to_le_bytes(), distance.to_le_bytes()]
    };
    trace.iter().map(words).collect::<Vec<_>>().into_flattened().into_flattened()
}

/// The trace's record is a released format, so these go beside it.
pub fn violations_blob(trace: &[Improvement]) -> Vec<u8> {
    if trace.iter().all(|point| point.violation == 0.0) {
        return Vec::new();
    }
    vector_blob(&trace.iter().map(|point| point.violation).collect::<Vec<_>>())
}

/// From a run's columns `trace` and `violations`.
pub fn read_trace(row: &Row) -> rusqlite::Result<Vec<Improvement>> {
    let Column::<Vec<Improvement>>(mut trace) = row.get("trace")?;
    let Column::<Vec<f64>>(violations) = row.get("violations")?;
    if ![0, trace.len()].contains(&violations.len()) {
        return Err(malformed("violations").into());
    }
    trace.iter_mut().zip(violations).for_each(|(point, violation)| point.violation = violation);
    Ok(trace)
}

impl FromSql for Column<Vec<Improvement>> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let (words, []) = value.as_blob()?.as_chunks() else { return Err(malformed("trace")) };
        let (points, []) = words.as_chunks() else { return Err(malformed("trace")) };
        let read = |&[call, objective, distance]: &[[u8; 8]; 3]| Improvement {
            call: u64::from_le_bytes(call) as usize,
            objective: f64::from_le_bytes(objective),
            distance: Some(f64::from_le_bytes(distance)).filter(|distance| !distance.is_nan()),
            violation: 0.0,
        };
        Ok(Column(points.iter().map(read).collect()))
    }
}
