//! Calls, and the functions that reach outside the expression.

use std::path::Path;

use lra_input::{Error, Result, text};

use super::{Expander, STEP, substitution};
use crate::python::{Arguments, Value, functions, methods};
use crate::yaml;

impl Expander<'_> {
    pub(super) fn apply(&mut self, function: &Value, arguments: Arguments) -> Result<Value> {
        let &Value::Builtin(name) = function else { return Err(function.is_not("a function")) };
        if name == "dict" {
            let dict = Value::dict(Vec::new());
            return methods::update(&dict, arguments).map(|_| dict);
        }
        let (arguments, keywords) = arguments;
        let message = || arguments.iter().map(Value::to_string).collect::<Vec<_>>().join(" ");
        match (name, &arguments[..]) {
            ("message" | "print_location", _) => Ok("".into()),
            ("warning" | "error", _) => self.warn(message()).map(|()| "".into()),
            ("fatal", _) => Err(Error::invalid(message())),
            _ if !keywords.is_empty() => {
                Err(Error::unsupported(format!("`{name}` takes no keywords here")))
            }
            ("dotify", [value]) => Ok(value.clone()),
            ("arg", [Value::Text(name)]) => self.argument(name).map(Value::from),
            ("load_yaml", [Value::Text(address)]) => self.load_yaml(address),
            ("abs_filename", [Value::Text(address)]) if address.contains("://") => {
                Ok(arguments[0].clone())
            }
            ("abs_filename", [Value::Text(address)]) => {
                let folder = self.files.last().map_or(Path::new("."), |file| text::folder_of(file));
                Ok(substitution::absolute(&folder.join(&**address)).into())
            }
            ("tokenize", [text, separators @ ..]) if separators.len() < 2 => {
                let separators = separators.first().map_or(",; ".to_owned(), Value::to_string);
                let text = text.to_string();
                Ok(text
                    .split(|c| separators.contains(c))
                    .filter(|word| !word.is_empty())
                    .map(Value::from)
                    .collect())
            }
            ("map" | "filter", [function, items]) => self.map(function, items, name == "filter"),
            _ => functions::call(name, &arguments),
        }
    }

    fn map(&mut self, function: &Value, items: &Value, is_filter: bool) -> Result<Value> {
        let mut results = Vec::new();
        for item in items.items()? {
            let result = match function {
                Value::None => item.clone(),
                _ => self.apply(function, (vec![item.clone()], Vec::new()))?,
            };
            self.spend(result.size()?)?;
            results.extend(if is_filter { result.is_true().then_some(item) } else { Some(result) });
        }
        Ok(results.into_iter().collect())
    }

    fn load_yaml(&mut self, address: &str) -> Result<Value> {
        let path = self.locate(address)?;
        let text = text::read_text(&path)?;
        self.spend(100 * STEP + text.len())?;
        // The expression behind a unit's tag sees Python's names, and no property.
        let scope = self.new_scope(None, false);
        let loaded = yaml::load(&text, &mut |expression| self.evaluate(expression, scope));
        let (value, work) = loaded.map_err(|error| error.in_file(&*path))?;
        self.spend(work).map(|()| value)
    }
}
