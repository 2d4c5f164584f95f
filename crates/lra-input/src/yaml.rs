//! What every use of the YAML library needs around it: guards before, and plain errors after.

use crate::{Error, Result, limits};

/// Aliases may add this many values to those that the text spells out.
pub const ALIASED_VALUES: usize = 2_000_000;

/// The library's error about `text`, with its line.
pub fn malformed(text: &str, error: &serde_yaml::Error) -> Error {
    let cause = error.to_string();
    let error_line = error.location().map(|place| place.line());
    let error = if cause.contains("recursion limit") {
        Error::too_large("levels of nesting", limits::NESTING)
    } else {
        Error::invalid(format!("malformed YAML: {cause}{}", invisible(text, error_line)))
    };
    error_line.into_iter().fold(error, Error::at_line)
}

/// Names a character at or just before a faulty line that looks like a space and is none.
fn invisible(text: &str, line: Option<usize>) -> &'static str {
    let near = || text.lines().skip(line.unwrap_or(0).saturating_sub(2)).take(2);
    if near().any(|line| line.trim_start_matches(' ').starts_with('\t')) {
        "; indent with spaces, not tabs"
    } else if near().any(|line| line.contains('\u{a0}')) {
        "; there is a no-break space nearby"
    } else {
        ""
    }
}

/// The library takes quadratic time over nested brackets before it looks at their depth.
pub fn check_brackets(text: &str) -> Result<()> {
    let mut depth = 0_usize;
    for (index, line) in text.lines().enumerate() {
        if line.trim_start().starts_with('#') {
            continue;
        }
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => continue,
            }
            if depth > limits::NESTING {
                let error = Error::too_large("levels of nesting", limits::NESTING);
                return Err(error.at_line(index + 1));
            }
        }
    }
    Ok(())
}
