//! Any text, as LaTeX source that sets it.

use crate::text::printable;

/// A longer one may be broken.
const LONGEST_WORD: usize = 24;

/// With a code point in place of each character that pdflatex's default fonts lack.
pub fn spell(text: &str) -> String {
    let mut spelled = String::with_capacity(text.len());
    for character in printable(text).replace("₁₀", "10").chars() {
        let is_latin = matches!(character, 'À'..='ÿ') && !"ÐÞðþ".contains(character);
        if character.is_ascii() || is_latin || "–—…∞−τ≤ČčĚěŁłŃńŘřŚśŠšŽž".contains(character)
        {
            spelled.push(character);
        } else {
            spelled += &format!("<U+{:04X}>", u32::from(character));
        }
    }
    spelled
}

pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    let (mut previous, mut unbroken) = (' ', 0);
    for character in spell(text).chars() {
        unbroken = if character == ' ' { 0 } else { unbroken + 1 };
        if unbroken > LONGEST_WORD {
            escaped += r"\allowbreak{}";
            unbroken = 1;
        }
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After a line break or a rule, these would be read as its arguments.
            '[' | ']' | '*' => escaped.extend(['{', character, '}']),
            // Two of these would make a ligature.
            '-' | '\'' | ',' if previous == character => escaped.extend(['{', '}', character]),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            '`' => escaped += r"\textasciigrave{}",
            '"' => escaped += r"\texttt{\char34}",
            '–' => escaped += "--",
            '−' => escaped += "$-$",
            'τ' => escaped += r"$\tau$",
            '≤' => escaped += r"$\le$",
            '∞' => escaped += r"$\infty$",
            _ => escaped.push(character),
        }
        previous = character;
    }
    escaped
}

/// Lines that break inside long words can't be justified.
pub fn caption(text: &str) -> String {
    let is_ragged = spell(text).split(' ').any(|word| word.len() > 2 * LONGEST_WORD);
    format!(
        r"\caption{{{}{}}}",
        if is_ragged { r"\protect\raggedright " } else { "" },
        escape(text)
    )
}
