//! The names that every expression knows, and the functions that need nothing but their arguments.

use std::cmp::Ordering;
use std::f64::consts;

use lra_input::{Error, Result, words};

use super::operators;
use super::value::{Value, check_size};

type OfOneNumber = fn(f64) -> f64;

const MATH: [(&str, OfOneNumber); 20] = [
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("log2", f64::log2),
    ("log10", f64::log10),
    ("fabs", f64::abs),
    ("radians", f64::to_radians),
    ("degrees", f64::to_degrees),
];
const OTHERS: &str = "math python xacro atan2 pow hypot copysign fmod floor ceil trunc isnan isinf \
    isfinite abs round int float str repr bool len list tuple dict min max sum any all sorted \
    reversed range zip enumerate isinstance type";
/// Those that the expander calls itself, as they reach outside the expression.
const OF_THE_HOST: &str = "map filter load_yaml abs_filename dotify arg tokenize message \
    print_location warning error fatal";

pub(crate) fn global(name: &str) -> Option<Value> {
    Some(match name {
        "True" => Value::Bool(true),
        "False" => Value::Bool(false),
        "None" => Value::None,
        "pi" => Value::Real(consts::PI),
        "tau" => Value::Real(consts::TAU),
        "e" => Value::Real(consts::E),
        "inf" => Value::Real(f64::INFINITY),
        "nan" => Value::Real(f64::NAN),
        _ => {
            let others = OTHERS.split_whitespace().chain(OF_THE_HOST.split_whitespace());
            Value::Builtin(
                MATH.iter().map(|entry| entry.0).chain(others).find(|known| *known == name)?,
            )
        }
    })
}

pub(crate) fn call(name: &str, arguments: &[Value]) -> Result<Value> {
    if let (Some((_, function)), [x]) = (MATH.iter().find(|entry| entry.0 == name), arguments) {
        let result = function(x.real()?);
        return if result.is_nan() {
            Err(x.is_not(&format!("in the domain of `{name}`")))
        } else {
            Ok(Value::Real(result))
        };
    }
    let of_two = |function: fn(f64, f64) -> f64| {
        Ok(Value::Real(function(arguments[0].real()?, arguments[1].real()?)))
    };
    match (name, arguments) {
        ("atan2", [_, _]) => of_two(f64::atan2),
        ("pow", [_, _]) => of_two(f64::powf),
        ("log", [_, _]) => of_two(f64::log),
        ("copysign", [_, _]) => of_two(f64::copysign),
        ("fmod", [_, _]) => of_two(|a, b| a % b),
        ("hypot", _) => {
            arguments.iter().try_fold(0_f64, |sum, x| Ok(sum.hypot(x.real()?))).map(Value::Real)
        }
        ("isnan", [x]) => Ok(Value::Bool(x.real()?.is_nan())),
        ("isinf", [x]) => Ok(Value::Bool(x.real()?.is_infinite())),
        ("isfinite", [x]) => Ok(Value::Bool(x.real()?.is_finite())),
        ("abs", [x]) => operators::unary(if x.real()?.is_sign_negative() { "-" } else { "+" }, x),
        ("int", [x @ Value::Text(text)]) => {
            text.trim().parse().map(Value::Integer).map_err(|_| x.is_not("a whole number"))
        }
        ("float", [x @ Value::Text(text)]) => {
            text.trim().parse().map(Value::Real).map_err(|_| x.is_not("a number"))
        }
        ("float", [x]) => x.real().map(Value::Real),
        ("floor", [x]) => whole(x, f64::floor),
        ("ceil", [x]) => whole(x, f64::ceil),
        ("int" | "trunc", [x]) => whole(x, f64::trunc),
        ("round", [x]) => whole(x, f64::round_ties_even),
        ("round", [x, Value::Integer(digits @ 0..=300)]) => match x {
            // Printing rounds the exact binary value, as Python does.
            Value::Real(x) => words::number(&format!("{x:.*}", *digits as usize)).map(Value::Real),
            _ => x.integer().map(Value::Integer),
        },
        ("str", [x]) => Ok(x.to_string().into()),
        ("repr", [x]) => Ok(x.repr().into()),
        ("bool", [x]) => Ok(Value::Bool(x.is_true())),
        ("type", [x]) => Ok(Value::Builtin(x.type_name())),
        ("isinstance", [x, types]) => {
            let types = types.items().unwrap_or_else(|_| vec![types.clone()]);
            let is_number = matches!(x, Value::Bool(_)) && types.contains(&Value::Builtin("int"));
            Ok(Value::Bool(is_number || types.contains(&Value::Builtin(x.type_name()))))
        }
        _ => of_sequences(name, arguments),
    }
}

fn whole(x: &Value, round: OfOneNumber) -> Result<Value> {
    match (x.as_integer(), round(x.real()?)) {
        (Some(whole), _) => Ok(Value::Integer(whole)),
        (None, rounded) if rounded.abs() < 9e18 => Ok(Value::Integer(rounded as i64)),
        _ => Err(x.is_not("small enough to round")),
    }
}

fn of_sequences(name: &str, arguments: &[Value]) -> Result<Value> {
    let tuple = |items: Vec<Value>| Value::Tuple(items.into());
    Ok(match (name, arguments) {
        ("len", [x]) => Value::Integer(x.items()?.len() as i64),
        ("list", []) => Value::from_iter([]),
        ("list", [x]) => Value::from_iter(x.items()?),
        ("tuple", [x]) => tuple(x.items()?),
        ("any", [x]) => Value::Bool(x.items()?.iter().any(Value::is_true)),
        ("all", [x]) => Value::Bool(x.items()?.iter().all(Value::is_true)),
        ("reversed", [x]) => x.items()?.into_iter().rev().collect(),
        ("sorted", [x]) => Value::from_iter(sorted(x.items()?)?),
        ("sum", [x, start @ ..]) if start.len() < 2 => {
            let start = start.first().cloned().unwrap_or(Value::Integer(0));
            start.real()?;
            x.items()?.iter().try_fold(start, |sum, item| operators::binary(&sum, "+", item))?
        }
        ("min" | "max", [first, others @ ..]) => {
            let items = if others.is_empty() { first.items()? } else { arguments.to_vec() };
            let better = Some(if name == "min" { Ordering::Less } else { Ordering::Greater });
            let start = items.first().ok_or_else(|| first.is_not("a list with items"))?;
            let keep = |best, item| {
                Ok::<_, Error>(if Value::compare(item, best)? == better { item } else { best })
            };
            items.iter().try_fold(start, keep)?.clone()
        }
        ("enumerate", [x]) => {
            (0..).zip(x.items()?).map(|(at, item)| tuple(vec![Value::Integer(at), item])).collect()
        }
        ("zip", _) => {
            let lists = arguments.iter().map(Value::items).collect::<Result<Vec<_>>>()?;
            let length = lists.iter().map(Vec::len).min().unwrap_or(0);
            (0..length)
                .map(|at| tuple(lists.iter().map(|list| list[at].clone()).collect()))
                .collect()
        }
        ("range", [end]) => range(0, end.integer()?, 1)?,
        ("range", [start, end]) => range(start.integer()?, end.integer()?, 1)?,
        ("range", [start, end, step]) if step.is_true() => {
            range(start.integer()?, end.integer()?, step.integer()?)?
        }
        _ => {
            return Err(Error::unsupported(format!(
                "`{name}` cannot take these {} arguments",
                arguments.len()
            )));
        }
    })
}

/// Numbers or texts.
fn sorted(mut items: Vec<Value>) -> Result<Vec<Value>> {
    if items.iter().all(|item| matches!(item, Value::Text(_))) {
        items.sort_by_cached_key(Value::to_string);
    } else {
        items.iter().try_for_each(|item| item.real().map(drop))?;
        items.sort_by(|a, b| a.as_real().unwrap_or(0.0).total_cmp(&b.as_real().unwrap_or(0.0)));
    }
    Ok(items)
}

fn range(start: i64, end: i64, step: i64) -> Result<Value> {
    check_size((start.abs_diff(end) / step.unsigned_abs()) as usize)?;
    let values = std::iter::successors(Some(start), |value| value.checked_add(step));
    Ok(values
        .take_while(|&value| if step > 0 { value < end } else { value > end })
        .map(Value::Integer)
        .collect())
}
