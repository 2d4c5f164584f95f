//! Splits an expression into tokens.

use lra_input::{Error, Result};

use super::Value;

/// Longer ones first, so that `**` is not taken for two of `*`.
const SYMBOLS: [&str; 23] = [
    "**", "//", "==", "!=", "<=", ">=", "+", "-", "*", "/", "%", "<", ">", "(", ")", "[", "]", ",",
    ":", ".", "=", "&", "|",
];

#[derive(Clone, PartialEq)]
pub(crate) enum Token<'a> {
    Literal(Value),
    /// A name, a keyword or an operator.
    Word(&'a str),
}

pub(crate) fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

pub(crate) fn split(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim();
    while let Some(first) = rest.chars().next() {
        let starts_number =
            rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit());
        let (token, length) = if first == '\'' || first == '"' {
            quoted(rest, first)?
        } else if starts_number {
            number(rest)?
        } else {
            let length = match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
                Some(symbol) => symbol.len(),
                None if is_name(rest) => {
                    rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())
                }
                None => {
                    return Err(Error::invalid(format!("unexpected `{}`", first.escape_debug())));
                }
            };
            (Token::Word(&rest[..length]), length)
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn quoted(text: &str, quote: char) -> Result<(Token<'_>, usize)> {
    let mut content = String::new();
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => match characters.next().map_or('\\', |(_, escaped)| escaped) {
                'n' => content.push('\n'),
                't' => content.push('\t'),
                escaped @ ('\\' | '\'' | '"') => content.push(escaped),
                other => content.extend(['\\', other]),
            },
            _ if character == quote => return Ok((Token::Literal(content.into()), at + 1)),
            _ => content.push(character),
        }
    }
    Err(Error::invalid("a quote is not closed"))
}

fn number(text: &str) -> Result<(Token<'_>, usize)> {
    let is_part = |&(at, c): &(usize, char)| {
        c.is_ascii_alphanumeric()
            || "._".contains(c)
            || "+-".contains(c) && text[..at].ends_with(['e', 'E'])
    };
    let word = &text[..text.char_indices().take_while(is_part).count()];
    let value = match word.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok().map(Value::Integer),
        None => Value::parse_number(&word.replace('_', "")),
    };
    let value = value.ok_or_else(|| Value::from(word).is_not("a number"))?;
    Ok((Token::Literal(value), word.len()))
}
