//! Dates as tables have them, with or without a time of day.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};

const DATES: [&str; 10] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d %B %Y",
    "%d-%B-%Y",
    "%B %d, %Y",
];
const TIMES: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];
const SECONDS_IN_A_DAY: f64 = 86_400.0;

pub fn is_like_one(cell: &str) -> bool {
    DATES.iter().any(|format| parse(cell, format).is_some())
}

/// The days since the earliest, all in one format, and NaN for a missing cell. The error has a row and
/// a complaint.
pub fn days(cells: &[Option<&str>]) -> Result<Vec<f64>, (usize, &'static str)> {
    let read = |format: &str| -> Result<Vec<f64>, usize> {
        let seconds = |(row, cell): (usize, &Option<&str>)| {
            cell.map_or(Ok(f64::NAN), |cell| parse(cell, format).ok_or(row))
        };
        cells.iter().enumerate().map(seconds).collect()
    };
    let readings = DATES.map(read);
    let mut whole = readings.iter().flatten();
    let Some(seconds) = whole.next() else {
        let furthest = readings.iter().filter_map(|reading| reading.as_ref().err()).max();
        return Err((
            furthest.copied().unwrap_or(0),
            "is no date in the format of those before it",
        ));
    };
    let differs =
        |other: &Vec<f64>| seconds.iter().zip(other).position(|(a, b)| (a - b).abs() > 0.0);
    if let Some(row) = whole.find_map(differs) {
        return Err((row, "may have the day or the month first. Write dates as 2024-01-31"));
    }
    let earliest = seconds.iter().copied().fold(f64::INFINITY, f64::min);
    Ok(seconds.iter().map(|seconds| (seconds - earliest) / SECONDS_IN_A_DAY).collect())
}

/// In seconds. A year needs its four digits, and a month of the first format needs no day.
fn parse(cell: &str, format: &str) -> Option<f64> {
    cell.split(|c: char| !c.is_ascii_digit()).find(|digits| digits.len() == 4)?;
    let seconds = |moment: NaiveDateTime| moment.and_utc().timestamp_millis() as f64 / 1000.0;
    if format == DATES[0] {
        let zoned = DateTime::parse_from_rfc3339(cell).map(|moment| moment.naive_utc());
        let month = || NaiveDate::parse_from_str(&format!("{cell}-01"), format).map(Into::into);
        if let Ok(moment) = zoned.or_else(|_| month()) {
            return Some(seconds(moment));
        }
    }
    let (date, rest) = NaiveDate::parse_and_remainder(cell, format).ok()?;
    let time = match rest.trim_start_matches([' ', 'T']) {
        "" => NaiveTime::MIN,
        time => TIMES.iter().find_map(|format| NaiveTime::parse_from_str(time, format).ok())?,
    };
    Some(seconds(date.and_time(time)))
}
