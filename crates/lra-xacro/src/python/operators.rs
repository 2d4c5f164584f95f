//! Arithmetic, comparisons and subscripts.

use std::cmp::Ordering::{Equal, Greater, Less};

use lra_input::{Error, Result, ensure, words};

use super::value::{Value, check_size};

pub(crate) fn unary(operator: &str, operand: &Value) -> Result<Value> {
    match operator {
        "not" => Ok(Value::Bool(!operand.is_true())),
        sign => arithmetic(&Value::Integer(if sign == "-" { -1 } else { 1 }), "*", operand),
    }
}

pub(crate) fn binary(left: &Value, operator: &str, right: &Value) -> Result<Value> {
    let is_sequence =
        |value: &Value| matches!(value, Value::Text(_) | Value::List(_) | Value::Tuple(_));
    let repeat = |sequence: &Value, times: &Value| {
        let (items, times) = (sequence.items()?, times.integer()?.max(0) as usize);
        check_size(sequence.size()?.max(items.len()).saturating_mul(times))?;
        Ok(sequence.alike(items.iter().cycle().take(items.len() * times).cloned().collect()))
    };
    match (left, operator, right) {
        (Value::Text(a), "+", Value::Text(b)) => Ok(format!("{a}{b}").into()),
        (Value::List(_), "+", Value::List(_)) | (Value::Tuple(_), "+", Value::Tuple(_)) => {
            Ok(left.alike([left.items()?, right.items()?].concat()))
        }
        (Value::Text(pattern), "%", Value::Tuple(values)) => format(pattern, values),
        (Value::Text(pattern), "%", _) => format(pattern, std::slice::from_ref(right)),
        (Value::Bool(a), "&", Value::Bool(b)) => Ok(Value::Bool(a & b)),
        (Value::Bool(a), "|", Value::Bool(b)) => Ok(Value::Bool(a | b)),
        (_, "&", _) => Ok(Value::Integer(left.integer()? & right.integer()?)),
        (_, "|", _) => Ok(Value::Integer(left.integer()? | right.integer()?)),
        (_, "*", _) if is_sequence(left) => repeat(left, right),
        (_, "*", _) if is_sequence(right) && left.as_integer().is_some() => repeat(right, left),
        _ => arithmetic(left, operator, right),
    }
}

/// Whole numbers stay whole while they fit, and division rounds down.
fn arithmetic(left: &Value, operator: &str, right: &Value) -> Result<Value> {
    let (a, b) = (left.real()?, right.real()?);
    ensure!(b != 0.0 || !["/", "//", "%"].contains(&operator), "division by zero");
    let whole = left.as_integer().zip(right.as_integer()).and_then(|(a, b)| {
        let remainder = || a.checked_rem(b)?.checked_add(b)?.checked_rem(b);
        match operator {
            "+" => a.checked_add(b),
            "-" => a.checked_sub(b),
            "*" => a.checked_mul(b),
            "%" => remainder(),
            "//" => a.checked_sub(remainder()?)?.checked_div(b),
            "**" => a.checked_pow(b.try_into().ok()?),
            _ => None,
        }
    });
    let remainder = || if a % b != 0.0 && (a < 0.0) != (b < 0.0) { a % b + b } else { a % b };
    Ok(whole.map(Value::Integer).unwrap_or_else(|| {
        Value::Real(match operator {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "%" => remainder(),
            "//" => ((a - remainder()) / b).round(),
            _ => a.powf(b),
        })
    }))
}

pub(crate) fn holds(left: &Value, operator: &str, right: &Value) -> Result<bool> {
    Ok(match (operator, left, right) {
        ("==", ..) => left == right,
        ("!=", ..) => left != right,
        ("is", ..) => left.type_name() == right.type_name() && left == right,
        ("is not", ..) => !holds(left, "is", right)?,
        ("in", Value::Text(part), Value::Text(whole)) => whole.contains(&**part),
        ("in", _, Value::Text(_)) => return Err(left.is_not("text")),
        ("in", ..) => right.items()?.contains(left),
        ("not in", ..) => !holds(left, "in", right)?,
        _ => matches!(
            (operator, left.compare(right)?),
            ("<" | "<=", Some(Less)) | (">" | ">=", Some(Greater)) | ("<=" | ">=", Some(Equal))
        ),
    })
}

pub(crate) fn index(of: &Value, index: &Value) -> Result<Value> {
    let items = of.items()?;
    if let Value::Dict(_) = of {
        return of.get(index).ok_or_else(|| {
            let keys: Vec<_> = items.iter().map(Value::to_string).collect();
            words::unknown("key", &index.to_string(), keys.iter().map(String::as_str))
        });
    }
    Ok(items[position(index.integer()?, items.len())?].clone())
}

/// A negative index counts from the end.
pub(crate) fn position(index: i64, length: usize) -> Result<usize> {
    let at = if index < 0 { index + length as i64 } else { index };
    ensure!((0..length as i64).contains(&at), "there is no item {index} among {length}");
    Ok(at as usize)
}

pub(crate) fn slice(of: &Value, parts: &[Value]) -> Result<Value> {
    let part = |at: usize| {
        parts.get(at).filter(|part| **part != Value::None).map(Value::integer).transpose()
    };
    let (items, step) = (of.items()?, part(2)?.unwrap_or(1));
    ensure!(step != 0, "the step of a slice is zero");
    let (length, backward) = (items.len() as i64, i64::from(step < 0));
    let bound = |index: i64| {
        let index = if index < 0 { index + length } else { index };
        index.saturating_add(backward).clamp(0, length) as usize
    };
    let (low, high) = if step < 0 { (part(1)?, part(0)?) } else { (part(0)?, part(1)?) };
    let mut items = items
        .get(low.map_or(0, bound)..high.map_or(items.len(), bound))
        .unwrap_or_default()
        .to_vec();
    if step < 0 {
        items.reverse();
    }
    Ok(of.alike(items.into_iter().step_by(step.unsigned_abs() as usize).collect()))
}

/// `%s`, `%r`, `%d` and `%f`, with a width and a precision.
fn format(pattern: &str, values: &[Value]) -> Result<Value> {
    let (mut output, mut rest, mut values) = (String::new(), pattern, values.iter());
    while let Some((before, after)) = rest.split_once('%') {
        output.push_str(before);
        let end = after.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(after.len());
        let mut remaining = after[end..].chars();
        let kind = remaining.next();
        rest = remaining.as_str();
        let (padding, precision) = after[..end].split_once('.').unwrap_or((&after[..end], "6"));
        let width = usize::from(padding.parse::<u8>().unwrap_or(0));
        let precision = usize::from(precision.parse::<u8>().unwrap_or(0));
        let mut next = || values.next().ok_or_else(|| Error::invalid("too few values to format"));
        let mut number = |precision, round: fn(f64) -> f64| {
            let value = round(next()?.real()?);
            Ok::<_, Error>(match padding.starts_with('0') {
                true => format!("{value:0width$.precision$}"),
                false => format!("{value:width$.precision$}"),
            })
        };
        output += &match kind {
            Some('%') => "%".to_owned(),
            Some('d' | 'i') => number(0, |value| value.trunc() + 0.0)?,
            Some('f') => number(precision, |value| value)?,
            Some('s') => format!("{:>width$}", next()?.to_string()),
            Some('r') => next()?.repr(),
            _ => return Err(Error::unsupported("only %s, %r, %d and %f are supported as formats")),
        };
    }
    ensure!(values.next().is_none(), "too many values to format");
    Ok((output + rest).into())
}
