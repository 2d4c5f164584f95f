//! Builds the tree. Nothing else in this crate knows which YAML library we use.
//!
//! The library gives positions only for errors. So values are numbered as they are read, and the
//! line of one is found by reading the text again and failing at that number.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

use lra_input::yaml::{ALIASED_VALUES, check_brackets, malformed};
use serde::de::{self, DeserializeSeed, Error as _, VariantAccess};

use super::{Data, Repeats, Value};
use crate::Result;

/// The documents of a text that are not empty.
pub(super) fn documents(text: &str, repeats: Repeats) -> Result<Vec<Value>> {
    check_brackets(text)?;
    read(text, repeats, None).map_err(|error| malformed(text, &error))
}

pub(super) fn line_of(text: &str, number: usize) -> Option<usize> {
    Some(read(text, Repeats::LastWins, Some(number)).err()?.location()?.line())
}

fn read(
    text: &str,
    repeats: Repeats,
    fail_at: Option<usize>,
) -> Result<Vec<Value>, serde_yaml::Error> {
    let mut builder = Builder { count: 0, budget: text.len() + ALIASED_VALUES, repeats, fail_at };
    let mut documents = Vec::new();
    for document in serde_yaml::Deserializer::from_str(text) {
        let value = builder.deserialize(document)?;
        if !matches!(value.data, Data::Null) {
            documents.push(value);
        }
    }
    Ok(documents)
}

struct Builder {
    count: usize,
    /// What is left to spend: one for each value, and more for long texts.
    budget: usize,
    repeats: Repeats,
    fail_at: Option<usize>,
}

impl Builder {
    fn next_number<E: de::Error>(&mut self, cost: usize) -> Result<usize, E> {
        self.count += 1;
        match self.budget.checked_sub(cost) {
            Some(left) if self.fail_at != Some(self.count) => self.budget = left,
            _ => return Err(E::custom("aliases repeat too much of the file")),
        }
        Ok(self.count)
    }

    fn leaf<E: de::Error>(&mut self, data: Data) -> Result<Value, E> {
        let cost = if let Data::Text(text) = &data { 1 + text.len() / 32 } else { 1 };
        Ok(Value { number: self.next_number(cost)?, data })
    }
}

impl<'de> DeserializeSeed<'de> for &mut Builder {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for &mut Builder {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value of ordinary size")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        self.leaf(Data::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        self.leaf(Data::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Value, E> {
        self.leaf(Data::Bool(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Value, E> {
        self.leaf(Data::Integer(value))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Value, E> {
        self.leaf(value.try_into().map_or_else(|_| Data::Text(value.to_string()), Data::Integer))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        self.leaf(Data::Real(value))
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Value, E> {
        self.leaf(Data::Text(value.to_owned()))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let number = self.next_number(1)?;
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(&mut *self)? {
            items.push(item);
        }
        Ok(Value { number, data: Data::List(items) })
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let number = self.next_number(1)?;
        let (mut entries, mut merged) = (Vec::new(), Vec::new());
        let mut positions = HashMap::new();
        while let Some(key) = map.next_key_seed(&mut *self)? {
            let value = map.next_value_seed(&mut *self)?;
            let name =
                key.data.as_text().ok_or_else(|| A::Error::custom("a key must be a name"))?;
            if name == "<<" {
                merged.extend(if let Data::List(maps) = value.data { maps } else { vec![value] });
                continue;
            }
            let entry = (name.into_owned(), key.number, value);
            match (positions.entry(entry.0.clone()), self.repeats) {
                (Entry::Vacant(position), _) => {
                    position.insert(entries.len());
                    entries.push(entry);
                }
                (Entry::Occupied(position), Repeats::LastWins) => entries[*position.get()] = entry,
                _ => return Err(A::Error::custom(format!("the key `{}` appears twice", entry.0))),
            }
        }
        for value in merged {
            let Data::Map(inherited) = value.data else {
                return Err(A::Error::custom("`<<` merges maps only"));
            };
            let inherited = inherited.into_iter();
            entries
                .extend(inherited.filter(|entry| positions.insert(entry.0.clone(), 0).is_none()));
        }
        Ok(Value { number, data: Data::Map(entries) })
    }

    fn visit_enum<A: de::EnumAccess<'de>>(self, tagged: A) -> Result<Value, A::Error> {
        let number = self.next_number(1)?;
        let (tag, content) = tagged.variant::<String>()?;
        let content = Box::new(content.newtype_variant_seed(self)?);
        Ok(Value { number, data: Data::Tagged(tag, content) })
    }
}
