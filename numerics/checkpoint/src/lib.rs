//! A file of a function's answers, from which a run goes on after it has died.
//!
//! It holds nothing of a solver. A solver that gets the same answers asks the same questions, so a
//! second run retraces the first without calling f. Answers are found by their points, so a run that
//! asks other questions takes what it can, and appends the rest.
//!
//! # Resuming
//!
//! One recorded call is repeated, to tell whether f was edited. It is the latest within the bounds,
//! among those where f and x are clear of zero and the fewest slopes vanish. Its values, subgradients
//! and primals must agree to 1e-13 of their size. With an accuracy, only the values of f, its parts
//! and its constraints are compared, and they may differ by twice that accuracy.
//!
//! A torn header or last record is dropped, and a file with no finite answer is started anew. A file
//! is refused, and left as it was, if it is of another function or [`Kind`], has other primals, has no
//! call within the bounds, is damaged before its last record, or is of a newer version.
//!
//! The file is synced after a call, unless it was in the last second. Where the file system has no
//! locks, a run ends when it finds that another has written. Only a hash and an offset for each record
//! stay in memory.
//!
//! # The format
//!
//! This is version 1, which every later release will read. A file is a header and then records.
//! After the magic, each item is a little-endian word of 8 bytes: an unsigned integer for a count,
//! column or checksum, and otherwise a float64. A checksum is zlib's CRC-32.
//!
//! | piece | holds |
//! | --- | --- |
//! | header | the 16 bytes `\x89PROXHOST-CP\r\n\x1a\n`; the version; the dimension N; the numbers of parts, inequalities and equalities; the checksum of all that |
//! | record | the body's length in bytes; the checksum of that word; the body; its checksum |
//! | body | x; f; the subgradient; the values of the inequalities and then the equalities; N slopes for each of those; the number of parts; each part; the number of primals; each primal |
//! | part | its value; the number of nonzeros in its subgradient; their columns, from 0; their entries |
//! | primal | its length; its entries |
//!
//! A call without parts, constraints or primals takes 16 N + 48 bytes.
//! `proxhost solve` records a sum's parts only where it evaluates them.

#![warn(missing_docs)]

mod check;
mod error;
mod file;
mod format;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use proxhost_plugin_api::{Answer, Bounds};

use crate::error::Cause;
pub use crate::error::Error;
use crate::file::LockedFile;
pub use crate::format::Kind;
use crate::format::{HEADER, Record};

/// The checkpoint of one run, which has it locked.
pub struct Checkpoint {
    path: PathBuf,
    file: LockedFile,
    kind: Kind,
    /// The hash of x and the offset, of each earlier run's record that this one has not yet used.
    /// Each serves once, so a point that was asked twice gets its two answers in their order.
    unused: BTreeSet<(u64, u64)>,
    failure: Option<Error>,
}

/// What a file's whole records amount to.
struct Contents {
    end: u64,
    has_usable_answer: bool,
    /// The one to check, unless none is within the bounds.
    checked: Option<Record>,
}

impl Checkpoint {
    /// Opens or creates the file. If it has records, `f` is called at the point of one within the
    /// `bounds`, for an answer with so many parts, and must agree with it to the `accuracy`. Only then
    /// is the file changed.
    pub fn open<E: From<Error>>(
        path: &Path,
        kind: Kind,
        bounds: Option<&Bounds>,
        accuracy: f64,
        f: impl FnOnce(&[f64], usize) -> Result<Answer, E>,
    ) -> Result<Self, E> {
        let named = |cause: Cause| cause.of(path);
        let mut file = LockedFile::open(path).map_err(named)?;
        let found = file.kind().map_err(named)?.unwrap_or(kind);
        let unused = BTreeSet::new();
        let mut this = Self { path: path.to_owned(), file, kind: found, unused, failure: None };
        let bounds = bounds.filter(|_| found.dimension == kind.dimension);
        let Contents { end, has_usable_answer, checked } =
            this.index(bounds, accuracy).map_err(named)?;
        if !has_usable_answer {
            // Its run never got going, and must not bar a mended f or setting from the file.
            this.unused.clear();
            this.kind = kind;
            this.file.truncate(0).map_err(named)?;
            this.file.append(&format::encode_header(kind)).map_err(named)?;
            return Ok(this);
        }
        same_count("coordinates", found.dimension, kind.dimension).map_err(named)?;
        same_count("parts", found.parts, kind.parts).map_err(named)?;
        let outside = "has no call within the bounds, at which f could be checked";
        let checked = checked.ok_or_else(|| named(Cause::Refused(outside.into())))?;
        let answer = f(&checked.x, checked.answer.parts.count())?;
        // A caller may learn the numbers of its constraints from that very call.
        same_count("inequalities", found.inequalities, kind.inequalities).map_err(named)?;
        same_count("equalities", found.equalities, kind.equalities).map_err(named)?;
        same_answer(&checked, &answer, accuracy).map_err(named)?;
        this.file.truncate(end).map_err(named)?;
        Ok(this)
    }

    /// Reads and verifies every record, one at a time.
    fn index(&mut self, bounds: Option<&Bounds>, accuracy: f64) -> Result<Contents, Cause> {
        let (mut offset, mut highest, mut primal_lengths) = (HEADER as u64, None, None);
        let (mut start, mut has_usable_answer) = (None, false);
        while let Some((record, end)) = self.file.record(offset, self.kind)? {
            let lengths =
                record.answer.f.is_finite().then(|| check::primal_lengths(&record.answer));
            if lengths.is_some_and(|it| *primal_lengths.get_or_insert_with(|| it.clone()) != it) {
                return Err(Cause::damage(offset));
            }
            self.unused.insert((hash(&record.x), offset));
            let start = start.get_or_insert_with(|| record.x.clone());
            let rank = check::rank(&record, start, accuracy);
            has_usable_answer |= check::is_usable(&record.answer);
            let is_inside = bounds.is_none_or(|it| it.first_violated_by(&record.x).is_none());
            if is_inside && highest.as_ref().is_none_or(|(highest, _)| rank >= *highest) {
                highest = Some((rank, record));
            }
            offset = end;
        }
        if self.file.has_record_after(offset)? {
            return Err(Cause::damage(offset));
        }
        Ok(Contents { end: offset, has_usable_answer, checked: highest.map(|(_, record)| record) })
    }

    /// Fills in the answer at `x` if the file has it, with the parts if `answer` has room for any, and
    /// says whether it did. It fails once an [`append`](Self::append) has.
    pub fn recall(&mut self, x: &[f64], answer: &mut Answer) -> Result<bool, Error> {
        self.written()?;
        let parts = answer.parts.count();
        let found = self.take(x, parts).map_err(|cause| cause.of(&self.path))?;
        let Some(found) = found else { return Ok(false) };
        *answer = if parts == 0 { found.with_parts(0) } else { found };
        Ok(true)
    }

    fn take(&mut self, x: &[f64], parts: usize) -> Result<Option<Answer>, Cause> {
        if self.unused.is_empty() {
            return Ok(None);
        }
        let key = hash(x);
        for &(_, offset) in self.unused.range((key, 0)..=(key, u64::MAX)) {
            let lost = || Cause::Io("read", std::io::Error::other("it has changed during the run"));
            let (record, _) = self.file.record(offset, self.kind)?.ok_or_else(lost)?;
            if bits(&record.x).eq(bits(x)) && [0, record.answer.parts.count()].contains(&parts) {
                self.unused.remove(&(key, offset));
                return Ok(Some(record.answer));
            }
        }
        Ok(None)
    }

    /// Records a call. A failure is kept for [`written`](Self::written), so that the run still gets
    /// the answer that it has paid for.
    pub fn append(&mut self, x: &[f64], answer: &Answer) {
        if let Err(cause) = self.file.append(&format::encode_record(x, answer)) {
            self.failure = Some(cause.of(&self.path));
        }
    }

    /// Whether every call has reached the file.
    pub fn written(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }
}

fn bits(x: &[f64]) -> impl Iterator<Item = u64> {
    x.iter().map(|coordinate| coordinate.to_bits())
}

fn hash(x: &[f64]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bits(x).for_each(|word| hasher.write_u64(word));
    hasher.finish()
}

fn same_count(things: &str, recorded: usize, now: usize) -> Result<(), Cause> {
    if recorded == now {
        return Ok(());
    }
    Err(Cause::Refused(format!(
        "is of another kind of function: the number of {things} is {recorded} there, and {now} here"
    )))
}

fn same_answer(record: &Record, now: &Answer, accuracy: f64) -> Result<(), Cause> {
    if record.answer.f.is_finite() && now.f.is_finite() {
        same_count("primals", record.answer.primal.len(), now.primal.len())?;
        for (recorded, now) in record.answer.primal.iter().zip(&now.primal) {
            same_count("entries in a primal", recorded.len(), now.len())?;
        }
    }
    let Some(difference) = check::difference(record, now, accuracy) else { return Ok(()) };
    Err(Cause::Refused(format!(
        "is of another function: at a recorded point {difference}. If f was edited, name another \
         file. If its answers vary from call to call, state its `accuracy`"
    )))
}
