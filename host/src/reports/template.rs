use anyhow::Result;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior};
use serde::Serialize;

/// HTML or SVG with holes. Every value is escaped, unless the template marks it `safe`.
pub struct Template(Environment<'static>);

impl Template {
    const NAME: &str = "markup";

    pub fn new(source: &'static str) -> Result<Self> {
        let mut engine = Environment::new();
        engine.set_syntax(SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build()?);
        engine.set_undefined_behavior(UndefinedBehavior::Strict);
        engine.set_auto_escape_callback(|_| AutoEscape::Html);
        engine.add_template(Self::NAME, source)?;
        Ok(Self(engine))
    }

    pub fn render(&self, values: &impl Serialize) -> Result<String> {
        Ok(self.0.get_template(Self::NAME)?.render(Serde(values))?)
    }
}
