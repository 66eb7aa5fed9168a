//! The named arrays of a frame. Each is two lengths, its name, and raw doubles.

use proxhost_plugin_api::Error;

use super::faults::out_of_turn;

#[derive(Default)]
pub struct Arrays(Vec<(String, Vec<f64>)>);

impl Arrays {
    pub fn put(&mut self, name: impl Into<String>, numbers: impl Into<Vec<f64>>) {
        self.0.push((name.into(), numbers.into()));
    }

    pub fn get(&self, name: &str) -> Option<&[f64]> {
        self.0.iter().find(|array| array.0 == name).map(|array| array.1.as_slice())
    }

    /// One that the runner always sends.
    pub fn require(&self, name: &str) -> Result<&[f64], Error> {
        self.get(name).ok_or_else(out_of_turn)
    }

    /// An array of one number.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.first().copied()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (name, numbers) in &self.0 {
            bytes.extend([name.len(), numbers.len()].map(|it| (it as u64).to_ne_bytes()).concat());
            bytes.extend(name.as_bytes());
            bytes.extend(numbers.iter().flat_map(|number| number.to_ne_bytes()));
        }
        bytes
    }

    /// `None` if the lengths don't add up.
    pub fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        let mut arrays = Self::default();
        while !bytes.is_empty() {
            let mut read_length =
                || usize::try_from(u64::from_ne_bytes(bytes.split_off(..8)?.try_into().ok()?)).ok();
            let (length, count) = (read_length()?, read_length()?);
            let name = str::from_utf8(bytes.split_off(..length)?).ok()?;
            let numbers = bytes.split_off(..count.checked_mul(8)?)?.as_chunks().0;
            arrays.put(name, numbers.iter().copied().map(f64::from_ne_bytes).collect::<Vec<_>>());
        }
        Some(arrays)
    }
}
