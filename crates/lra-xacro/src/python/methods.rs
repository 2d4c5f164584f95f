//! The methods of texts, lists and dictionaries.

use lra_input::{Error, Result};

use super::value::{Value, check_size};
use super::{Arguments, operators};

pub(crate) fn call(of: &Value, name: &str, (arguments, keywords): Arguments) -> Result<Value> {
    let result = match of {
        Value::Dict(_) if name == "update" => Some(update(of, (arguments, keywords))?),
        _ if !keywords.is_empty() => None,
        Value::Text(text) => of_text(text, name, &arguments)?,
        Value::Dict(_) => of_dict(of, name, &arguments)?,
        _ => of_list(of, name, &arguments)?,
    };
    let kind = of.type_name();
    result.ok_or_else(|| {
        Error::unsupported(format!("`{kind}.{name}` is not supported with these arguments"))
    })
}

fn of_text(text: &str, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
    use Value::{Bool, Integer, Text};
    let among = |characters: &str| characters.chars().collect::<Vec<_>>();
    let any_of = |ends: &Value, fits: &dyn Fn(&str) -> bool| {
        let ends =
            if let Value::Tuple(ends) = ends { &ends[..] } else { std::slice::from_ref(ends) };
        Bool(ends.iter().any(|end| fits(&end.to_string())))
    };
    Ok(Some(match (name, arguments) {
        ("lower", []) => text.to_lowercase().into(),
        ("upper", []) => text.to_uppercase().into(),
        ("strip", []) => text.trim().into(),
        ("lstrip", []) => text.trim_start().into(),
        ("rstrip", []) => text.trim_end().into(),
        ("strip", [Text(set)]) => text.trim_matches(&among(set)[..]).into(),
        ("lstrip", [Text(set)]) => text.trim_start_matches(&among(set)[..]).into(),
        ("rstrip", [Text(set)]) => text.trim_end_matches(&among(set)[..]).into(),
        ("removeprefix", [Text(start)]) => text.strip_prefix(&**start).unwrap_or(text).into(),
        ("removesuffix", [Text(end)]) => text.strip_suffix(&**end).unwrap_or(text).into(),
        ("split", []) => text.split_whitespace().map(Value::from).collect(),
        ("split", [Text(at)]) if !at.is_empty() => text.split(&**at).map(Value::from).collect(),
        ("split", [Text(at), Integer(cuts @ 0..1000)]) if !at.is_empty() => {
            text.splitn(*cuts as usize + 1, &**at).map(Value::from).collect()
        }
        ("startswith", [start]) => any_of(start, &|start| text.starts_with(start)),
        ("endswith", [end]) => any_of(end, &|end| text.ends_with(end)),
        ("isdigit", []) => Bool(!text.is_empty() && text.chars().all(|c| c.is_ascii_digit())),
        ("count", [Text(part)]) => Integer(text.matches(&**part).count() as i64),
        ("find", [Text(part)]) => {
            Integer(text.find(&**part).map_or(-1, |at| text[..at].chars().count() as i64))
        }
        ("replace", [Text(old), Text(new)]) => {
            check_size(text.matches(&**old).count().saturating_mul(new.len()) / 8)?;
            text.replace(&**old, new).into()
        }
        ("join", [items]) => {
            let items: Vec<_> = items.items()?.iter().map(Value::to_string).collect();
            check_size(items.len().saturating_mul(text.len()) / 8)?;
            items.join(text).into()
        }
        ("format", _)
            if text.matches("{}").count() == arguments.len()
                && text.matches('{').count() == arguments.len() =>
        {
            let values = arguments.iter().map(Value::to_string).chain([String::new()]);
            text.split("{}")
                .zip(values)
                .map(|(before, value)| before.to_owned() + &value)
                .collect::<String>()
                .into()
        }
        _ => return Ok(None),
    }))
}

fn of_list(of: &Value, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
    let mut items = of.items()?;
    let mut result = Value::None;
    match (name, arguments) {
        ("copy", []) => return Ok(Some(of.alike(items))),
        ("count", [x]) => {
            return Ok(Some(Value::Integer(items.iter().filter(|item| *item == x).count() as i64)));
        }
        ("index", [x]) => {
            let at =
                items.iter().position(|item| item == x).ok_or_else(|| x.is_not("in the list"))?;
            return Ok(Some(Value::Integer(at as i64)));
        }
        ("append", [x]) => items.push(x.clone()),
        ("extend", [x]) => items.extend(x.items()?),
        ("reverse", []) => items.reverse(),
        ("pop", [] | [_]) => {
            let index = arguments.first().map_or(Ok(-1), Value::integer)?;
            result = items.remove(operators::position(index, items.len())?);
        }
        _ => return Ok(None),
    }
    let Value::List(list) = of else { return Ok(None) };
    list.replace(items);
    Ok(Some(result))
}

fn of_dict(of: &Value, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
    let pairs = entries(of)?.into_iter();
    Ok(Some(match (name, arguments) {
        ("keys", []) => pairs.map(|(key, _)| key).collect(),
        ("values", []) => pairs.map(|(_, value)| value).collect(),
        ("items", []) => pairs.map(|(key, value)| Value::Tuple([key, value].into())).collect(),
        ("copy", []) => Value::dict(pairs.collect()),
        ("get", [key]) => of.get(key).unwrap_or(Value::None),
        ("get", [key, default]) => of.get(key).unwrap_or(default.clone()),
        _ => return Ok(None),
    }))
}

/// Sets the entries that the arguments of `dict` or `update` give.
pub(crate) fn update(dict: &Value, (arguments, keywords): Arguments) -> Result<Value> {
    let mut all = entries(dict)?;
    let given = arguments.iter().map(entries).collect::<Result<Vec<_>>>()?.concat();
    check_size((given.len() + keywords.len()).saturating_mul(all.len() + given.len()) / 100)?;
    for (key, value) in given.into_iter().chain(keywords) {
        match all.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 = value,
            None => all.push((key, value)),
        }
    }
    if let Value::Dict(cell) = dict {
        cell.replace(all);
    }
    Ok(Value::None)
}

/// The entries of a dictionary, or of a list of pairs.
pub(crate) fn entries(value: &Value) -> Result<Vec<(Value, Value)>> {
    if let Value::Dict(entries) = value {
        return Ok(entries.borrow().clone());
    }
    let pair = |item: Value| {
        <[Value; 2]>::try_from(item.items()?).map(Into::into).map_err(|_| item.is_not("a pair"))
    };
    value.items()?.into_iter().map(pair).collect()
}
