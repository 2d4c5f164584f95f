//! `${expression}` and `$(command)` in text.

use std::path::Path;

use lra_input::{Error, Result, text, words};

use super::scope::Property;
use super::{Expander, STEP};
use crate::python::{ScopeId, Value, functions};

impl Expander<'_> {
    pub(super) fn substitute(&mut self, text: &str, scope: ScopeId) -> Result<String> {
        self.evaluate_text(text, scope).map(|value| value.to_string())
    }

    /// Text that is one expression and nothing else keeps the type of its value.
    pub(super) fn evaluate_text(&mut self, text: &str, scope: ScopeId) -> Result<Value> {
        self.spend(1 + text.len() / 8)?;
        let mut pieces = Vec::new();
        let mut rest = text;
        while !rest.is_empty() {
            let after_dollars = rest.trim_start_matches('$');
            let dollars = rest.len() - after_dollars.len();
            let closing = match after_dollars.chars().next() {
                Some('{') if dollars > 0 => '}',
                Some('(') if dollars > 0 => ')',
                _ => {
                    let end = after_dollars.find('$').map_or(rest.len(), |at| dollars + at);
                    pieces.push(rest[..end].into());
                    rest = &rest[end..];
                    continue;
                }
            };
            if dollars > 1 {
                pieces.push(rest[1..=dollars].into());
                rest = &after_dollars[1..];
                continue;
            }
            let unclosed =
                || Error::invalid(format!("`{}` lacks its `{closing}`", words::excerpt(rest)));
            let (inside, after) = after_dollars[1..].split_once(closing).ok_or_else(unclosed)?;
            self.spend(STEP)?;
            pieces.push(self.nested(|this| {
                let inside = this.substitute(inside, scope)?;
                if closing == '}' { this.evaluate(&inside, scope) } else { this.command(&inside) }
            })?);
            rest = after;
        }
        Ok(match <[Value; 1]>::try_from(pieces) {
            Ok([only]) => only,
            Err(pieces) => pieces.iter().map(Value::to_string).collect::<String>().into(),
        })
    }

    fn command(&mut self, command: &str) -> Result<Value> {
        let words: Vec<&str> = command.split_whitespace().collect();
        let result = match words[..] {
            // Resolved with the rest of its path, and only if that is needed: a robot often names
            // packages for simulation that are not installed.
            ["find" | "find-pkg-share", package] => format!("package://{package}"),
            ["arg", name] => self.argument(name)?,
            ["env", name] => std::env::var(name).map_err(|_| {
                Error::invalid(format!("the environment variable `{name}` is not set"))
            })?,
            ["optenv", name, ref default @ ..] => {
                std::env::var(name).unwrap_or_else(|_| default.join(" "))
            }
            ["cwd"] => absolute(Path::new(".")),
            ["dirname"] => {
                absolute(self.files.last().map_or(Path::new("."), |file| text::folder_of(file)))
            }
            ["anon", name] => name.to_owned(),
            ["eval", ..] => self.eval(&command.trim_start()["eval".len()..])?.to_string(),
            _ => {
                let known =
                    ["find PACKAGE", "arg NAME", "env NAME", "optenv NAME DEFAULT", "dirname"];
                return Err(words::unknown("substitution", command, known));
            }
        };
        self.spend(result.len() / 8).map(|()| result.into())
    }

    pub(super) fn argument(&mut self, name: &str) -> Result<String> {
        let (value, defaults) = self.arguments.get(name)?;
        self.defaults |= *defaults;
        Ok(value.clone())
    }

    /// In `$(eval …)` a name is a constant or an argument, and never a property.
    fn eval(&mut self, expression: &str) -> Result<Value> {
        let is_constant =
            |name: &str| functions::global(name).is_some_and(|value| value.as_real().is_some());
        let named = self.arguments.iter().filter(|(name, _)| !is_constant(name));
        let mut names: Vec<_> = named
            .map(|(name, (text, defaults))| (name.clone(), Property::Known(typed(text), *defaults)))
            .collect();
        for truth in [true, false] {
            names.push((truth.to_string(), Property::Known(Value::Bool(truth), self.defaults)));
        }
        let bytes: usize =
            self.arguments.iter().map(|(name, (text, _))| name.len() + text.len()).sum();
        self.spend(STEP * names.len() + bytes)?;
        let scope = self.new_scope(None, false);
        self.scope(scope).properties.extend(names);
        let value = self.evaluate(expression, scope);
        self.scope(scope).properties = Default::default();
        value.map_err(|error| {
            error.advising("the names in `$(eval …)` are arguments, not properties")
        })
    }
}

/// An argument as `$(eval …)` sees it. Only a number with a point in it is a real one.
fn typed(text: &str) -> Value {
    let number = match text.contains('.') {
        true => text.trim().parse().ok().map(Value::Real),
        false => text.trim().parse().ok().map(Value::Integer),
    };
    number.or(text.to_lowercase().parse().ok().map(Value::Bool)).unwrap_or_else(|| text.into())
}

pub(super) fn absolute(path: &Path) -> String {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).display().to_string()
}
