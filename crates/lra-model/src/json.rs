//! JSON, with errors that say in plain words what was expected and where.

use serde::de::DeserializeOwned;
use serde_json::error::Category;

use crate::{Error, Result, words};

/// What serde calls a value, and what we do.
const PLAIN: [(&str, &str); 19] = [
    ("f32", "a number"),
    ("f64", "a number"),
    ("u8", "a whole number from 0 to 255"),
    ("u16", "a whole number, 0 or more"),
    ("u32", "a whole number, 0 or more"),
    ("u64", "a whole number, 0 or more"),
    ("usize", "a whole number, 0 or more"),
    ("a string", "text in quotes"),
    ("a borrowed string", "text in quotes"),
    ("variant identifier", "a name in quotes"),
    ("a boolean", "true or false"),
    ("a sequence", "a list"),
    ("sequence", "a list"),
    ("a map", "an object"),
    ("map", "an object"),
    ("unit", "null"),
    ("unit value", "null"),
    ("unit variant", "a name alone"),
    ("string or map", "a name in quotes, or an object"),
];

/// Reads a JSON object. An error names the place, as in `waypoints[2][0]`, and the line.
pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    let mut reader = serde_json::Deserializer::from_str(text);
    // serde would take a list for an object's fields, in their order.
    match text.trim_start().chars().next() {
        None => return Err(Error::invalid("the file is empty").at_line(1)),
        Some('{') => {}
        Some(_) => {
            let found = words::excerpt(text.trim_start().lines().next().unwrap_or_default());
            return Err(Error::invalid(format!(
                "expected an object with keys in braces, found `{found}`"
            )));
        }
    }
    let value = serde_path_to_error::deserialize(&mut reader)
        .map_err(|error| explain(error.inner(), &error.path().to_string()))?;
    reader.end().map_err(|error| explain(&error, "."))?;
    Ok(value)
}

fn explain(error: &serde_json::Error, place: &str) -> Error {
    let (whole, column) = (error.to_string(), error.column());
    let message = whole.rsplit_once(" at line ").map_or(whole.as_str(), |parts| parts.0);
    let cause = match (error.classify(), message) {
        (Category::Eof, _) => "the file is cut short".to_owned(),
        (Category::Data, _) => plain(message),
        (_, "trailing characters") => format!("expected the end of the file at column {column}"),
        (_, "trailing comma") => format!("expected a value after the comma, at column {column}"),
        (_, "expected value" | "expected ident") => format!(
            "expected a value at column {column}: a finite number, text in double quotes, a list, \
             an object, true, false or null"
        ),
        _ => format!("this is not JSON at column {column}: {message}"),
    };
    let explained = match place.trim_end_matches(['?', '.']) {
        "" => Error::invalid(cause),
        place => Error::invalid(cause).within(format_args!("`{}`", words::excerpt(place))),
    };
    if error.line() > 0 { explained.at_line(error.line()) } else { explained }
}

/// Rewords one of serde's messages.
fn plain(message: &str) -> String {
    let parts = |prefix| message.strip_prefix(prefix)?.rsplit_once(", expected ");
    if let Some((found, expected)) = parts("invalid type: ").or_else(|| parts("invalid value: ")) {
        format!("expected {}, found {}", kind(expected), value(found))
    } else if let Some((count, expected)) = parts("invalid length ") {
        format!("expected {}, found a list of {count}", kind(expected))
    } else if let Some(key) = message.strip_prefix("missing field ") {
        format!("{key} is missing")
    } else if let Some(key) = message.strip_prefix("duplicate field ") {
        format!("{key} is given twice")
    } else {
        message.replacen("unknown variant", "unknown name", 1).replacen(
            "unknown field",
            "unknown key",
            1,
        )
    }
}

fn kind(name: &str) -> String {
    let length =
        ["an array of length ", "a tuple of size "].iter().find_map(|own| name.strip_prefix(own));
    match (length, PLAIN.iter().find(|own| own.0 == name)) {
        (Some(length), _) => format!("a list of {length}"),
        (_, Some((_, plain))) => (*plain).to_owned(),
        _ if name.starts_with("enum ") => "a name in quotes, or an object".to_owned(),
        _ if name.contains("struct ") || name.contains("enum ") => "an object".to_owned(),
        _ => name.to_owned(),
    }
}

fn value(found: &str) -> String {
    let literal =
        ["floating point ", "integer ", "boolean "].iter().find_map(|own| found.strip_prefix(own));
    match (literal, found.strip_prefix("string ")) {
        (Some(literal), _) => literal.to_owned(),
        (_, Some(text)) => format!("the text {}", words::excerpt(text)),
        _ => kind(found),
    }
}
