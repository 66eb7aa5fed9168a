//! The bytes of version 1, as the crate's documentation gives them. They are released, and never
//! change.

use proxhost_plugin_api::{Answer, Parts};

use crate::error::Cause;

/// As in PNG, no text starts so, and a transfer that changes line endings spoils it.
const MAGIC: &[u8; 16] = b"\x89PROXHOST-CP\r\n\x1a\n";
const VERSION: u64 = 1;
const WORD: usize = 8;
pub const HEADER: usize = MAGIC.len() + 6 * WORD;
/// A record starts with its body's length, under a checksum of its own. Otherwise a damaged length
/// could pass for the end of the file.
pub const PREFIX: usize = 2 * WORD;
pub const CHECKSUM: usize = WORD;

/// What each answer of a function holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    /// The length of x.
    pub dimension: usize,
    /// The number of parts that f is the sum of, or zero.
    pub parts: usize,
    /// The number of constraints `c(x) <= 0`.
    pub inequalities: usize,
    /// The number of constraints `h(x) = 0`.
    pub equalities: usize,
}

pub struct Record {
    pub x: Vec<f64>,
    pub answer: Answer,
}

pub fn encode_header(kind: Kind) -> Vec<u8> {
    let mut bytes = MAGIC.to_vec();
    bytes.extend(VERSION.to_le_bytes());
    put_counts(&mut bytes, &[kind.dimension, kind.parts, kind.inequalities, kind.equalities]);
    seal(&mut bytes, 0);
    bytes
}

/// From a file's first [`HEADER`] bytes, or all if it is shorter. A torn header gives `None`.
pub fn decode_header(bytes: &[u8]) -> Result<Option<Kind>, Cause> {
    if !bytes.iter().zip(MAGIC).all(|(found, magic)| found == magic) {
        return Err(Cause::Refused("is no checkpoint, since it doesn't start as one".into()));
    }
    let mut words = Words::of(bytes.get(MAGIC.len()..).unwrap_or_default());
    let version = words.next();
    if let Some(version) = version.filter(|version| *version > VERSION) {
        return Err(Cause::Refused(format!(
            "has version {version} of the format, and needs a newer proxhost: this one reads \
             version {VERSION}"
        )));
    }
    if bytes.len() < HEADER {
        return Ok(None);
    }
    let kind = words.kind().filter(|_| version == Some(VERSION) && unseal(bytes).is_some());
    kind.map(Some).ok_or(Cause::damage(0))
}

pub fn encode_record(x: &[f64], answer: &Answer) -> Vec<u8> {
    let mut bytes = vec![0; PREFIX];
    for numbers in [x, &[answer.f], &answer.subgradient, &answer.constraints, &answer.jacobian] {
        put_numbers(&mut bytes, numbers);
    }
    put_counts(&mut bytes, &[answer.parts.iter().len()]);
    for part in answer.parts.iter() {
        put_numbers(&mut bytes, &[part.value]);
        put_counts(&mut bytes, &[part.columns.len()]);
        put_counts(&mut bytes, part.columns);
        put_numbers(&mut bytes, part.entries);
    }
    put_counts(&mut bytes, &[answer.primal.len()]);
    for primal in &answer.primal {
        put_counts(&mut bytes, &[primal.len()]);
        put_numbers(&mut bytes, primal);
    }
    let mut prefix = Vec::new();
    put_counts(&mut prefix, &[bytes.len() - PREFIX]);
    seal(&mut prefix, 0);
    bytes[..PREFIX].copy_from_slice(&prefix);
    seal(&mut bytes, PREFIX);
    bytes
}

/// The length of the body, if these bytes are a record's prefix.
pub fn body_length(prefix: &[u8]) -> Option<u64> {
    Words::of(unseal(prefix)?).next()
}

/// `None` unless the body is that of a record of this kind.
pub fn decode_record(body: &[u8], kind: Kind) -> Option<Record> {
    let (mut words, dimension) = (Words::of(body), kind.dimension);
    let (x, mut answer) = (words.numbers(dimension)?, Answer::new(0, 0));
    answer.f = f64::from_bits(words.next()?);
    answer.subgradient = words.numbers(dimension)?;
    answer.constraints = words.numbers(kind.inequalities.checked_add(kind.equalities)?)?;
    answer.jacobian = words.numbers(answer.constraints.len().checked_mul(dimension)?)?;
    answer.parts = Parts::new(words.count().filter(|count| [0, kind.parts].contains(count))?);
    for _ in 0..answer.parts.count() {
        let (value, length) = (f64::from_bits(words.next()?), words.count()?);
        let columns = (0..length).map(|_| words.count().filter(|column| *column < dimension));
        let columns = columns.collect::<Option<Vec<_>>>()?;
        answer.parts.push(value, columns.into_iter().zip(words.numbers(length)?));
    }
    for _ in 0..words.count()? {
        let length = words.count()?;
        answer.primal.push(words.numbers(length)?);
    }
    words.0.is_empty().then_some(Record { x, answer })
}

/// Appends the checksum of the bytes from `start` on.
fn seal(bytes: &mut Vec<u8>, start: usize) {
    bytes.extend(checksum(&bytes[start..]));
}

/// What stands before the checksum at the end, if that is right.
pub fn unseal(bytes: &[u8]) -> Option<&[u8]> {
    let (contents, found) = bytes.split_last_chunk()?;
    (checksum(contents) == *found).then_some(contents)
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM] {
    u64::from(crc32fast::hash(bytes)).to_le_bytes()
}

fn put_counts(bytes: &mut Vec<u8>, counts: &[usize]) {
    bytes.extend(counts.iter().flat_map(|&count| (count as u64).to_le_bytes()));
}

fn put_numbers(bytes: &mut Vec<u8>, numbers: &[f64]) {
    bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
}

/// Those that are still unread.
struct Words<'a>(&'a [[u8; WORD]]);

impl<'a> Words<'a> {
    fn of(bytes: &'a [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    fn next(&mut self) -> Option<u64> {
        self.0.split_off_first().copied().map(u64::from_le_bytes)
    }

    fn count(&mut self) -> Option<usize> {
        self.next()?.try_into().ok()
    }

    fn numbers(&mut self, length: usize) -> Option<Vec<f64>> {
        Some(self.0.split_off(..length)?.iter().copied().map(f64::from_le_bytes).collect())
    }

    fn kind(&mut self) -> Option<Kind> {
        Some(Kind {
            dimension: self.count()?,
            parts: self.count()?,
            inequalities: self.count()?,
            equalities: self.count()?,
        })
    }
}
