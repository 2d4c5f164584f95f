//! Builds the tree. Nothing else in this crate knows which YAML library we use.
//!
//! The library gives positions only for errors. So values are numbered as they are read, and the
//! line of one is found by reading the text again and failing at that number.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

use lra_input::yaml::{ALIASED_VALUES, check_brackets, malformed};
use serde::Serialize;
use serde::de::{self, DeserializeSeed, Error as _, VariantAccess};

use super::{Data, Value};
use crate::{Error, Result};

/// The documents of a text that are not empty.
pub(super) fn documents(text: &str) -> Result<Vec<Value>> {
    check_brackets(text)?;
    Builder::default().read(text).map_err(|error| malformed(text, &error))
}

pub(super) fn message(message: &impl Serialize) -> Result<Value> {
    let mut builder = Builder { budget: usize::MAX, ..Builder::default() };
    let tree = serde_yaml::to_value(message).and_then(|value| builder.deserialize(value));
    tree.map_err(|error| Error::invalid(format!("the message cannot be read: {error}")))
}

pub(super) fn line_of(text: &str, number: usize) -> Option<usize> {
    let mut builder = Builder { fail_at: Some(number), ..Builder::default() };
    Some(builder.read(text).err()?.location()?.line())
}

/// How the text spells each of its numbers and flags. The library tells that only when it is asked
/// for a string, so one reading finds them and another asks.
pub(super) fn spellings(text: &str) -> HashMap<usize, String> {
    let mut builder = Builder { spellings: Some(HashMap::new()), ..Builder::default() };
    let read = builder.read(text).and_then(|_| builder.read(text));
    read.ok().and(builder.spellings).unwrap_or_default()
}

#[derive(Default)]
struct Builder {
    count: usize,
    /// What is left to spend: one for each value, and more for long texts.
    budget: usize,
    fail_at: Option<usize>,
    spellings: Option<HashMap<usize, String>>,
}

/// Reads a key as it is spelled.
struct Key<'a>(&'a mut Builder);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_str(self.0)
    }
}

impl Builder {
    fn read(&mut self, text: &str) -> Result<Vec<Value>, serde_yaml::Error> {
        (self.count, self.budget) = (0, text.len() + ALIASED_VALUES);
        let mut documents = Vec::new();
        for document in serde_yaml::Deserializer::from_str(text) {
            let value = self.deserialize(document)?;
            if !matches!(value.data, Data::Null) {
                documents.push(value);
            }
        }
        Ok(documents)
    }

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
        let number = self.next_number(cost)?;
        match (&mut self.spellings, &data) {
            (None, _) | (_, Data::Null) => {}
            (Some(spellings), Data::Text(text)) => {
                spellings.entry(number).and_modify(|spelling| spelling.clone_from(text));
            }
            (Some(spellings), _) => drop(spellings.insert(number, String::new())),
        }
        Ok(Value { number, data })
    }
}

impl<'de> DeserializeSeed<'de> for &mut Builder {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        if self.spellings.as_ref().is_some_and(|all| all.contains_key(&(self.count + 1))) {
            return deserializer.deserialize_str(self);
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for &mut Builder {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a name")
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
        self.leaf(value.try_into().map_or_else(|_| Data::Real(value as f64), Data::Integer))
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<Value, E> {
        self.leaf(Data::Real(value as f64))
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<Value, E> {
        self.leaf(Data::Real(value as f64))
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
        while let Some(key) = map.next_key_seed(Key(self))? {
            let value = map.next_value_seed(&mut *self)?;
            let name =
                key.data.as_text().ok_or_else(|| A::Error::custom("a key must be a name"))?;
            if name == "<<" {
                merged.extend(if let Data::List(maps) = value.data { maps } else { vec![value] });
                continue;
            }
            let entry = (name.into_owned(), key.number, value);
            match positions.entry(entry.0.clone()) {
                Entry::Vacant(position) => {
                    position.insert(entries.len());
                    entries.push(entry);
                }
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
