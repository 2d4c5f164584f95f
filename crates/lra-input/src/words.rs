//! Numbers and names as files spell them, and messages about those that are wrong.

use crate::error::ensure;
use crate::{Error, Result};

/// A finite number.
pub fn number(word: &str) -> Result<f64> {
    match word.trim().parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(Error::invalid(format!("`{}` is not a finite number", excerpt(word)))),
        Err(_) => Err(Error::invalid(format!("`{}` is not a number", excerpt(word)))),
    }
}

/// A count or an index.
pub fn whole_number(word: &str) -> Result<usize> {
    let wrong = |_| Error::invalid(format!("`{}` is not a whole number", excerpt(word)));
    word.trim().parse::<u32>().map(|value| value as usize).map_err(wrong)
}

/// Exactly `N` finite numbers, separated by white space.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N]> {
    let mut words = text.split_whitespace();
    let values = next_numbers(&mut words)?;
    let extra = words.count();
    ensure!(extra == 0, "expected {N} numbers, found {}", N + extra);
    Ok(values)
}

/// The next `N` words as finite numbers.
pub fn next_numbers<'a, const N: usize>(
    words: &mut impl Iterator<Item = &'a str>,
) -> Result<[f64; N]> {
    let mut values = [0.0; N];
    for (found, value) in values.iter_mut().enumerate() {
        let short = || Error::invalid(format!("expected {N} numbers, found {found}"));
        *value = number(words.next().ok_or_else(short)?)?;
    }
    Ok(values)
}

/// The start of a text, fit for quoting in a message.
pub fn excerpt(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    printable.take(80).chain(text.chars().nth(80).map(|_| '…')).collect()
}

/// The known name most like `name`, with a likeness from 0 to 1.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let name = excerpt(name).to_lowercase();
    let scored = known.into_iter().map(|other| {
        (other, strsim::normalized_damerau_levenshtein(&name, &excerpt(other).to_lowercase()))
    });
    scored.min_by(|a, b| b.1.total_cmp(&a.1))
}

/// "unknown `what` `name`", with the nearest known name.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let known: Vec<&str> = known.into_iter().collect();
    let hint = match nearest(name, known.iter().copied()) {
        None => String::new(),
        Some((best, likeness)) if likeness >= 0.5 => format!("; did you mean `{best}`?"),
        Some((best, _)) if known.len() > 24 || known.len() == 1 => {
            format!("; the nearest known is `{best}`")
        }
        Some((best, _)) => format!("; the nearest is `{best}`, of: {}", known.join(", ")),
    };
    Error::invalid(format!("unknown {what} `{}`{hint}", excerpt(name)))
}

/// The first few names in backquotes, and how many more there are.
pub fn list<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(6).map(|name| format!("`{}`", name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
