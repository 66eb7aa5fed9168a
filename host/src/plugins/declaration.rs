//! Defaults and ranges that a plugin declares as text, for languages without `settings!`.

use std::ops::Bound;

use proxhost_plugin_api::{Kind, Setting, Value};

use super::settings::read_value;

/// `auto` leaves the value to the plugin.
pub fn read_default(kind: Kind, text: &str) -> Result<Value, String> {
    match (kind, read_value(text)) {
        _ if text == "auto" => Ok(Value::Auto),
        (Kind::Text, _) => Ok(Value::Text(text.to_owned())),
        (Kind::Real, Value::Integer(number)) => Ok(Value::Real(number as f64)),
        (Kind::Integer, value @ Value::Integer(_))
        | (Kind::Real, value @ Value::Real(_))
        | (Kind::Flag, value @ Value::Flag(_)) => Ok(value),
        _ => Err(format!("the default \"{text}\" is not of the declared kind")),
    }
}

/// `allowed` is an interval such as `(0, 1]`, choices such as `ones|zeros`, or empty.
pub fn restrict(mut setting: Setting, allowed: &str) -> Result<Setting, String> {
    match setting.kind {
        _ if allowed.trim().is_empty() => {}
        Kind::Text => {
            setting.choices = allowed.split('|').map(|choice| choice.trim().to_owned()).collect()
        }
        Kind::Flag => return Err("a flag takes no range".to_owned()),
        Kind::Integer | Kind::Real => {
            let malformed =
                || format!("\"{allowed}\" is no interval. Write one like [1, 100] or (0, inf)");
            (setting.lower, setting.upper) = read_interval(allowed).ok_or_else(malformed)?;
        }
    }
    Ok(setting)
}

fn read_interval(text: &str) -> Option<(Bound<f64>, Bound<f64>)> {
    let (lower, upper) = text.trim().split_once(',')?;
    let bound = |number: &str, is_included| match number
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| !number.is_nan())?
    {
        number if number.is_infinite() => Some(Bound::Unbounded),
        number if is_included => Some(Bound::Included(number)),
        number => Some(Bound::Excluded(number)),
    };
    let lower = bound(lower.strip_prefix(['[', '('])?, lower.starts_with('['))?;
    Some((lower, bound(upper.strip_suffix([']', ')'])?, upper.ends_with(']'))?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_read_as_mathematicians_write_them() {
        assert_eq!(read_interval("(0, 1]"), Some((Bound::Excluded(0.0), Bound::Included(1.0))));
        assert_eq!(read_interval(" [-1e3,inf) "), Some((Bound::Included(-1e3), Bound::Unbounded)));
        for malformed in ["0, 1", "[0 1]", "[a, 1]", "[nan, 1]", "[0, 1", "[0, 1, 2]"] {
            assert_eq!(read_interval(malformed), None, "{malformed}");
        }
    }
}
