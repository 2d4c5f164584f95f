//! Numbers with units, as `rosparam` and xacro's `load_yaml` read them.

use std::f64::consts::PI;

use crate::yaml::{Data, Node};
use crate::{Result, words};

/// Each tag, and its unit in radians or metres.
const UNITS: [(&str, f64); 6] = [
    ("radians", 1.0),
    ("degrees", PI / 180.0),
    ("meters", 1.0),
    ("millimeters", 0.001),
    ("foot", 0.3048),
    ("inches", 0.0254),
];

/// A finite number, which may be written as `!degrees 90`, `deg(90)` or `rad(pi/2)`.
pub(super) fn quantity(node: Node) -> Result<f64> {
    let (unit, value) = match node.data() {
        Data::Tagged(tag, content) => match &content.data {
            Data::Integer(value) => (&**tag, Ok(*value as f64)),
            Data::Real(value) => (&**tag, Ok(*value)),
            Data::Text(text) => (&**tag, product(text)),
            _ => return node.number(),
        },
        Data::Text(text) => match text.strip_suffix(')').and_then(|text| text.split_once('(')) {
            Some(("deg", text)) => ("degrees", product(text)),
            Some(("rad", text)) => ("radians", product(text)),
            _ => return node.number(),
        },
        _ => return node.number(),
    };
    let Some((_, factor)) = UNITS.iter().find(|known| known.0 == unit) else {
        return Err(node.place(words::unknown("tag", unit, UNITS.map(|unit| unit.0))));
    };
    match node.check(value)? * factor {
        value if value.is_finite() => Ok(value),
        value => Err(node.invalid(format!("{value} is not a finite number"))),
    }
}

/// Numbers and `pi`, joined by `*` and `/`.
fn product(text: &str) -> Result<f64> {
    let number = |word: &str| match word.trim() {
        "pi" => Ok(PI),
        "-pi" => Ok(-PI),
        word => words::number(word),
    };
    text.split('*').try_fold(1.0, |product, quotient| {
        let mut terms = quotient.split('/').map(number);
        let first = terms.next().unwrap_or(Ok(1.0))?;
        terms.try_fold(product * first, |value, divisor| Ok(value / divisor?))
    })
}
