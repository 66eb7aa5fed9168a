//! Readers for the values of flags.

use std::time::Duration;

use crate::suite::Allowed;
use crate::text::check_name;

const MAX_SECONDS: f64 = 1e9;
/// A worker needs some of it before any plugin runs.
const LEAST_MEMORY_MIB: u64 = 16;

pub fn name(text: &str) -> Result<String, String> {
    check_name(text).map(|()| text.trim().to_owned())
}

pub fn pair(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as n=10")?;
    Ok((name(key)?, value.to_owned()))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= MAX_SECONDS);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or(format!("expected seconds above 0 and at most {MAX_SECONDS:e}"))
}

pub fn nonnegative(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    // This turns -0 into 0.
    number.map(f64::abs).ok_or("expected a finite number of at least 0, such as 0.5")
}

pub fn within(text: &str, allowed: &Allowed) -> Result<f64, String> {
    let number = text.trim().parse().ok().and_then(|number| allowed.admit(number));
    number.ok_or_else(|| format!("expected {}", allowed.wording))
}

/// Such as `512M`, `1.5 GB` or `2GiB`. Every unit is a power of 1024.
pub fn bytes(text: &str) -> Result<u64, String> {
    let text = text.trim().to_lowercase();
    let text = text.strip_suffix("ib").or(text.strip_suffix('b')).unwrap_or(&text);
    let in_unit = |(unit, power)| Some((text.strip_suffix(unit)?, power));
    let (number, power) =
        ['k', 'm', 'g', 't'].into_iter().zip(1..).find_map(in_unit).unwrap_or((text, 0));
    let bytes = number.trim().parse::<f64>().map(|number| number * 1024_f64.powi(power));
    match bytes {
        Ok(bytes) if bytes.is_finite() && bytes >= (LEAST_MEMORY_MIB << 20) as f64 => {
            Ok(bytes as u64)
        }
        _ => Err(format!("expected a size of at least {LEAST_MEMORY_MIB}M, such as 500M or 16G")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_every_usual_spelling() {
        for text in ["1536M", "1536mb", "1.5G", "1.5 GiB", "1572864k", "1610612736"] {
            assert_eq!(bytes(text), Ok(1536 << 20), "{text}");
        }
        for text in ["", "G", "-1G", "nan", "inf", "500", "1X"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }
}
