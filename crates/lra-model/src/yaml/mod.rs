//! YAML as a tree whose accessors fail with the key and its line.

mod parse;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::OnceLock;

use serde::Serialize;

use crate::error::ensure;
use crate::{Error, Result, words};

#[derive(Clone, Debug)]
pub(crate) struct Value {
    number: usize,
    pub(crate) data: Data,
}

#[derive(Clone, Debug)]
pub(crate) enum Data {
    Null,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    List(Vec<Value>),
    /// Each key, the number of that key, and its value.
    Map(Vec<(String, usize, Value)>),
    Tagged(String, Box<Value>),
}

impl Data {
    fn as_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Text(text) => Some(text.into()),
            Self::Bool(value) => Some(value.to_string().into()),
            Self::Integer(value) => Some(value.to_string().into()),
            Self::Real(value) => Some(format!("{value:?}").into()),
            _ => None,
        }
    }
}

/// A file of one YAML document, or a message.
#[derive(Clone)]
pub(crate) struct Document {
    /// Empty for a message.
    text: String,
    root: Value,
    /// How the text spells each value that was read as a number or a flag. Few files need it.
    spellings: OnceLock<HashMap<usize, String>>,
}

impl Document {
    pub(crate) fn parse(text: String) -> Result<Self> {
        let mut documents = parse::documents(&text)?;
        let root = documents.pop().ok_or_else(|| Error::invalid("the file is empty"))?;
        ensure!(
            documents.is_empty(),
            "the file holds {} documents; keep one (`ros2 topic echo --once` prints one)",
            documents.len() + 1
        );
        Ok(Self { text, root, spellings: OnceLock::new() })
    }

    /// Its errors all claim to be on line 1.
    pub(crate) fn of_message(message: &impl Serialize) -> Result<Self> {
        Ok(Self { text: String::new(), root: parse::message(message)?, spellings: OnceLock::new() })
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node { document: self, key: "", value: &self.root }
    }
}

/// A value, and the key that it stands under.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    document: &'a Document,
    pub(crate) key: &'a str,
    value: &'a Value,
}

impl<'a> Node<'a> {
    pub(crate) fn data(self) -> &'a Data {
        &self.value.data
    }

    pub(crate) fn is_map(self) -> bool {
        matches!(self.data(), Data::Map(_))
    }

    pub(crate) fn is_list(self) -> bool {
        matches!(self.data(), Data::List(_))
    }

    /// The entries of a map; any other value has none.
    pub(crate) fn entries(self) -> impl Iterator<Item = Self> {
        let entries = if let Data::Map(entries) = self.data() { &entries[..] } else { &[] };
        entries.iter().map(move |(key, _, value)| Self { key, value, ..self })
    }

    /// The entries of what must be a map.
    pub(crate) fn map(self) -> Result<impl Iterator<Item = Self>> {
        if self.is_map() { Ok(self.entries()) } else { Err(self.expected("keys with values")) }
    }

    /// The value under a key, unless it is absent or null.
    pub(crate) fn get(self, key: &str) -> Option<Self> {
        self.entries().find(|entry| entry.key == key && !matches!(entry.data(), Data::Null))
    }

    pub(crate) fn required(self, key: &str) -> Result<Self> {
        let missing = || self.invalid(format!("`{key}` is missing"));
        self.map().and_then(|_| self.get(key).ok_or_else(missing))
    }

    /// Reads the value under a key, if there is one.
    pub(crate) fn optional<T>(
        self,
        key: &str,
        read: impl FnOnce(Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Checks that this is a map of known keys, which are separated by spaces.
    pub(crate) fn only(self, known: &str) -> Result<Self> {
        let Data::Map(entries) = self.data() else { return Err(self.expected("keys with values")) };
        match entries.iter().find(|(key, ..)| !known.split_whitespace().any(|name| name == key)) {
            Some((key, number, _)) => {
                Err(self.on_line_of(*number, words::unknown("key", key, known.split_whitespace())))
            }
            None => Ok(self),
        }
    }

    pub(crate) fn list(self) -> Result<Vec<Self>> {
        let Data::List(items) = self.data() else { return Err(self.expected("a list")) };
        let items: Vec<_> = items.iter().map(|value| Self { value, ..self }).collect();
        match items.last().map(|last| (last, last.data())) {
            Some((last, Data::Text(text))) if text == "..." => {
                Err(last.invalid("the list is cut short; use `ros2 topic echo --full-length`"))
            }
            _ => Ok(items),
        }
    }

    /// The list under a key; an absent one is empty.
    pub(crate) fn items(self, key: &str) -> Result<Vec<Self>> {
        self.get(key).map_or(Ok(Vec::new()), Self::list)
    }

    /// Reads each item of the list under a key.
    pub(crate) fn each<T>(self, key: &str, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items(key)?.into_iter().map(read).collect()
    }

    pub(crate) fn text(self) -> Result<String> {
        Ok(self.id()?.trim().to_owned())
    }

    /// A name exactly as it is spelled: `1.10` is not `1.1`, and spaces count.
    pub(crate) fn id(self) -> Result<String> {
        let text = self.data().as_text().ok_or_else(|| self.expected("a name"))?;
        if let Cow::Borrowed(text) = text {
            return Ok(text.to_owned());
        }
        let spellings =
            self.document.spellings.get_or_init(|| parse::spellings(&self.document.text));
        Ok(spellings.get(&self.value.number).cloned().unwrap_or(text.into_owned()))
    }

    pub(crate) fn flag(self) -> Result<bool> {
        match self.data().as_text().unwrap_or_default().to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    /// A finite number.
    pub(crate) fn number(self) -> Result<f64> {
        match *self.data() {
            Data::Integer(value) => Ok(value as f64),
            Data::Real(value) if value.is_finite() => Ok(value),
            Data::Real(value) => Err(self.invalid(format!("{value} is not a finite number"))),
            Data::Text(ref word) => self.check(words::number(word)),
            _ => Err(self.expected("a number")),
        }
    }

    pub(crate) fn index(self) -> Result<u32> {
        match *self.data() {
            Data::Integer(value @ 0..=0xFFFF_FFFF) => Ok(value as u32),
            _ => Err(self.expected("a whole number")),
        }
    }

    /// A list of exactly `N` values.
    pub(crate) fn array<T, const N: usize>(
        self,
        read: impl Fn(Self) -> Result<T>,
    ) -> Result<[T; N]> {
        let values = self.list()?.into_iter().map(read).collect::<Result<Vec<T>>>()?;
        let wrong = |values: Vec<T>| format!("expected {N} values, found {}", values.len());
        values.try_into().map_err(|values| self.invalid(wrong(values)))
    }

    /// Numbers as a list, or as a map with these keys.
    pub(crate) fn components<const N: usize>(self, keys: &str) -> Result<[f64; N]> {
        if !self.is_map() {
            return self.array(Self::number);
        }
        self.only(keys)?;
        let mut values = [0.0; N];
        for (value, key) in values.iter_mut().zip(keys.split(' ')) {
            // JSON writes NaN as null, which must not pass for a part that is left out.
            *value = self.entries().find(|entry| entry.key == key).map_or(Ok(0.0), Self::number)?;
        }
        Ok(values)
    }

    /// Places an error on the line of one of this map's keys.
    pub(crate) fn at_key(self, key: &str, error: Error) -> Error {
        let entries = if let Data::Map(entries) = self.data() { &entries[..] } else { &[] };
        let entry = entries.iter().find(|entry| entry.0 == key);
        self.on_line_of(entry.map_or(self.value.number, |entry| entry.1), error)
    }

    /// Places an error, unless it has its place in this file already.
    pub(crate) fn place(self, error: Error) -> Error {
        if error.line().is_some() && error.file().is_none() {
            return error;
        }
        let error = self.on_line_of(self.value.number, error);
        if self.key.is_empty() { error } else { error.within(format_args!("`{}`", self.key)) }
    }

    pub(crate) fn check<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.place(error))
    }

    pub(crate) fn invalid(self, cause: impl Into<String>) -> Error {
        self.place(Error::invalid(cause))
    }

    pub(crate) fn unsupported(self, cause: impl Into<String>) -> Error {
        self.place(Error::unsupported(cause))
    }

    fn expected(self, what: &str) -> Error {
        let found = match self.data() {
            Data::Null => "nothing".to_owned(),
            Data::List(_) => "a list".to_owned(),
            Data::Map(_) => "keys with values".to_owned(),
            Data::Tagged(tag, _) => format!("the tag `!{}`", words::excerpt(tag)),
            scalar => format!("`{}`", words::excerpt(&scalar.as_text().unwrap_or_default())),
        };
        self.invalid(format!("expected {what}, found {found}"))
    }

    fn on_line_of(self, number: usize, error: Error) -> Error {
        error.at_line(parse::line_of(&self.document.text, number).unwrap_or(1))
    }
}

/// A share of a velocity or acceleration limit.
pub(crate) fn scaling(node: Node) -> Result<f64> {
    match node.number()? {
        share if share > 0.0 && share <= 1.0 => Ok(share),
        share => Err(node.invalid(format!("{share} is not above 0 and up to 1"))),
    }
}
