use std::collections::HashMap;

use anyhow::Result;

use super::variants::Variant;
use crate::suite::Suite;
use crate::text::{abridged, check_name};

/// The names in use, with the line of each.
pub struct Names {
    noun: &'static str,
    key: &'static str,
    lines: HashMap<String, usize>,
}

impl Names {
    pub fn new(noun: &'static str, key: &'static str) -> Self {
        Self { noun, key, lines: HashMap::new() }
    }

    pub fn claim(
        &mut self,
        name: &str,
        variant: &Variant,
        line: usize,
        suite: &Suite,
    ) -> Result<()> {
        let Self { noun, key, lines } = self;
        if let Some(cause) = check_name(name).err().filter(|_| variant.is_swept()) {
            let name = abridged(name, 80);
            return Err(
                suite.error(line, format!("its lists make the {key} `{name}`, and {cause}"))
            );
        }
        lines.insert(name.to_lowercase(), line).map_or(Ok(()), |first| {
            let cause = format!("the {noun} `{name}` is already on line {first}. Remove one, or give it its own `{key}`");
            Err(suite.error(line, cause))
        })
    }
}
