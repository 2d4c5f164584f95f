//! A macro as it is written: its parameters and its body.

use std::rc::Rc;

use crate::tree::Tag;

pub(crate) struct Macro {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) body: Rc<Tag>,
}

pub(crate) struct Parameter {
    pub(crate) name: String,
    /// Whether the caller's property of the same name comes before the default.
    pub(crate) inherits: bool,
    pub(crate) default: Option<String>,
}

impl Macro {
    pub(crate) fn new(parameter_text: &str, body: Rc<Tag>) -> Self {
        Self { parameters: parameters(parameter_text), body }
    }

    pub(crate) fn takes(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| parameter.name == name)
    }
}

/// Reads `a b:=1 c:='x y' d:=^ e:=^|${f + 1} *block`.
fn parameters(text: &str) -> Vec<Parameter> {
    let mut parameters = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() {
        let end = rest.find(|c: char| c.is_whitespace() || c == '=').unwrap_or(rest.len());
        let name = rest[..end].trim_end_matches(':').to_owned();
        let mut parameter = Parameter { name, inherits: false, default: None };
        rest = rest[end..].trim_start();
        if let Some(mut value) =
            rest.strip_prefix(":=").or(rest.strip_prefix('=')).map(str::trim_start)
        {
            if let Some(fallback) = value.strip_prefix('^') {
                (parameter.inherits, value) =
                    (true, fallback.strip_prefix('|').unwrap_or(fallback));
            }
            let (default, after) = value.split_at(default_length(value));
            parameter.default = (!default.is_empty()).then(|| default.to_owned());
            rest = after.trim_start();
        }
        parameters.push(parameter);
    }
    parameters
}

/// A default ends at the first space outside quotes and substitutions.
fn default_length(text: &str) -> usize {
    let mut closing = None;
    let end = text.char_indices().find(|&(at, c)| {
        closing = match (closing, c) {
            (Some(awaited), _) => (c != awaited).then_some(awaited),
            (None, '\'' | '"') => Some(c),
            (None, '{') if text[..at].ends_with('$') => Some('}'),
            (None, '(') if text[..at].ends_with('$') => Some(')'),
            _ => None,
        };
        closing.is_none() && c.is_whitespace()
    });
    end.map_or(text.len(), |(at, _)| at)
}
