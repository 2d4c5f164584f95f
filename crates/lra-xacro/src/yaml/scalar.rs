//! What a scalar without quotes means in YAML 1.1.

use crate::python::Value;

/// `on` is true, `010` is eight and `1:30` is ninety, but `1e-3` is text, for want of a point.
pub(super) fn bare(word: &str) -> Value {
    match word {
        "yes" | "Yes" | "YES" | "true" | "True" | "TRUE" | "on" | "On" | "ON" => Value::Bool(true),
        "no" | "No" | "NO" | "false" | "False" | "FALSE" | "off" | "Off" | "OFF" => {
            Value::Bool(false)
        }
        ".nan" | ".NaN" | ".NAN" => Value::Real(f64::NAN),
        _ => number(word).unwrap_or_else(|| word.into()),
    }
}

fn number(word: &str) -> Option<Value> {
    let size = word.strip_prefix(['+', '-']).unwrap_or(word);
    let sign = if word.starts_with('-') { -1 } else { 1 };
    let real = |size: f64| Value::Real(sign as f64 * size);
    if [".inf", ".Inf", ".INF"].contains(&size) {
        return Some(real(f64::INFINITY));
    }
    // Only a number without a sign may begin with its point.
    if !word.strip_prefix('.').unwrap_or(size).starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let size = size.replace('_', "");
    let Some((whole, fraction)) = size.split_once('.') else {
        return Some(Value::Integer(sign * integer(&size)?));
    };
    let (digits, power) = fraction.split_once(['e', 'E']).unwrap_or((fraction, "+0"));
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) || !power.starts_with(['+', '-']) {
        return None;
    }
    match whole.contains(':') {
        true if digits == fraction => {
            Some(real(in_sixties(whole)? as f64 + format!("0.{digits}").parse::<f64>().ok()?))
        }
        true => None,
        false => size.parse().ok().map(real),
    }
}

fn integer(size: &str) -> Option<i64> {
    match size.as_bytes() {
        [b'0', b'x', ..] => in_base(&size[2..], 16),
        [b'0', b'b', ..] => in_base(&size[2..], 2),
        [b'0', ..] => in_base(size, 8),
        _ => in_sixties(size),
    }
}

fn in_base(digits: &str, base: u32) -> Option<i64> {
    i64::from_str_radix(digits, base).ok().filter(|_| !digits.starts_with(['+', '-']))
}

fn in_sixties(size: &str) -> Option<i64> {
    let mut places = size.split(':');
    let first = in_base(places.next()?, 10)?;
    places.try_fold(first, |sum, place| {
        let value = in_base(place, 10).filter(|value| *value < 60 && place.len() < 3)?;
        sum.checked_mul(60)?.checked_add(value)
    })
}
