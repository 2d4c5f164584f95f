//! YAML as Python reads it: by version 1.1, with the last of two equal keys winning.
//!
//! The library types scalars by version 1.2, and gives their spelling only to one who knows that a
//! scalar comes next. So the text is read twice: for its shape, and then for its values.

mod scalar;

use std::collections::HashMap;
use std::fmt;

use lra_input::{Error, Result, ensure, words, yaml};
use serde::de::{self, DeserializeSeed, Error as _, VariantAccess};

use crate::python::Value;

/// The tags that give a value its unit, with their size in radians or metres.
const UNITS: [(&str, f64); 6] = [
    ("radians", 1.0),
    ("degrees", std::f64::consts::PI / 180.0),
    ("meters", 1.0),
    ("millimeters", 0.001),
    ("foot", 0.3048),
    ("inches", 0.0254),
];

type Evaluate<'a> = &'a mut dyn FnMut(&str) -> Result<Value>;

/// The value of a text, and the work that it took. `evaluate` is for what follows a unit's tag.
pub(crate) fn load(text: &str, evaluate: Evaluate) -> Result<(Value, usize)> {
    yaml::check_brackets(text)?;
    let mut reader =
        Reader { text, evaluate, kinds: Vec::new(), next: None, work: 0, failure: None };
    let mut values = Vec::new();
    for next in [None, Some(0)] {
        (reader.next, reader.work) = (next, 0);
        let documents = serde_yaml::Deserializer::from_str(text);
        let read: Result<_, _> = documents.map(|document| reader.deserialize(document)).collect();
        values = read.map_err(|error| match reader.failure.take() {
            Some(failure) => {
                error.location().iter().map(|at| at.line()).fold(failure, Error::at_line)
            }
            None => yaml::malformed(text, &error),
        })?;
    }
    values.retain(|value| *value != Value::None);
    ensure!(values.len() < 2, "the file holds {} documents; keep one", values.len());
    Ok((values.pop().unwrap_or(Value::None), 10 * reader.work))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A scalar that the library takes for a number or a truth value, so that it has no quotes.
    Typed,
    Text,
    Other,
}

struct Reader<'a> {
    text: &'a str,
    evaluate: Evaluate<'a>,
    /// The kind of each value, in the order of reading.
    kinds: Vec<Kind>,
    /// In the second reading, the number of the next value.
    next: Option<usize>,
    work: usize,
    failure: Option<Error>,
}

impl Reader<'_> {
    /// Notes the kind of a scalar in the first reading, or gives its value in the second.
    fn scalar<E>(&mut self, kind: Kind, spelling: &str) -> Result<Value, E> {
        self.work += spelling.len() / 32;
        let Some(next) = self.next else {
            self.kinds.pop();
            self.kinds.push(kind);
            return Ok(Value::None);
        };
        // A scalar that is not a slice of the text had escapes, or went over several lines.
        let offset = (spelling.as_ptr() as usize).wrapping_sub(self.text.as_ptr() as usize);
        let before = self.text.get(..offset);
        let has_tag = |tag| before.is_some_and(|before| before.trim_end().ends_with(tag));
        let is_bare = before.is_some_and(|before| !before.ends_with(['"', '\'']));
        Ok(match self.kinds.get(next - 1) {
            Some(Kind::Typed) if has_tag("!!float") => {
                spelling.parse().map_or_else(|_| scalar::bare(spelling), Value::Real)
            }
            Some(Kind::Typed) => scalar::bare(spelling),
            _ if is_bare && !has_tag("!!str") => scalar::bare(spelling),
            _ => spelling.into(),
        })
    }

    fn with_unit(&mut self, tag: &str, content: &Value) -> Result<Value> {
        let unit = UNITS.iter().find(|unit| unit.0 == tag);
        let (_, factor) =
            unit.ok_or_else(|| words::unknown("tag", tag, UNITS.map(|unit| unit.0)))?;
        Ok(Value::Real((self.evaluate)(&content.to_string())?.real()? * factor))
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.work += 1;
        if self.work > self.text.len() + yaml::ALIASED_VALUES {
            return Err(D::Error::custom("aliases repeat too much of the file"));
        }
        let Some(next) = self.next else {
            self.kinds.push(Kind::Other);
            return deserializer.deserialize_any(self);
        };
        self.next = Some(next + 1);
        match self.kinds.get(next) {
            Some(Kind::Typed | Kind::Text) => deserializer.deserialize_str(self),
            _ => deserializer.deserialize_any(self),
        }
    }
}

macro_rules! visit_typed {
    ($($method:ident($kind:ty)),*) => {$(
        fn $method<E: de::Error>(self, _: $kind) -> Result<Value, E> {
            self.scalar(Kind::Typed, "")
        }
    )*};
}

impl<'de> de::Visitor<'de> for &mut Reader<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    visit_typed!(visit_bool(bool), visit_f64(f64));
    visit_typed!(visit_i64(i64), visit_u64(u64), visit_i128(i128), visit_u128(u128));

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::None)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::None)
    }

    fn visit_str<E: de::Error>(self, spelling: &str) -> Result<Value, E> {
        self.scalar(Kind::Text, spelling)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| list.next_element_seed(&mut *self).transpose()).collect()
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let (mut merged, mut own) = (Vec::new(), Vec::new());
        while let Some(key) = map.next_key_seed(&mut *self)? {
            let value = map.next_value_seed(&mut *self)?;
            if key != "<<".into() {
                own.push((key, value));
                continue;
            }
            let maps = if let Value::List(maps) = &value { maps.take() } else { vec![value] };
            for map in maps.iter().rev() {
                let Value::Dict(entries) = map else {
                    return Err(A::Error::custom("`<<` merges maps only"));
                };
                merged.extend(entries.take());
            }
        }
        let (mut entries, mut positions) = (Vec::<(Value, Value)>::new(), HashMap::new());
        for (key, value) in merged.into_iter().chain(own) {
            // To Python, 1, 1.0 and True are one key.
            let name = key.as_real().map_or_else(|| key.repr(), |number| number.to_string());
            let position = *positions.entry(name).or_insert(entries.len());
            match entries.get_mut(position) {
                Some(entry) => entry.1 = value,
                None => entries.push((key, value)),
            }
        }
        Ok(Value::dict(entries))
    }

    fn visit_enum<A: de::EnumAccess<'de>>(self, tagged: A) -> Result<Value, A::Error> {
        let (tag, content) = tagged.variant::<String>()?;
        let content = content.newtype_variant_seed(&mut *self)?;
        if self.next.is_none() {
            return Ok(Value::None);
        }
        self.with_unit(&tag, &content).map_err(|failure| {
            self.failure = Some(failure);
            A::Error::custom("a faulty tag")
        })
    }
}
