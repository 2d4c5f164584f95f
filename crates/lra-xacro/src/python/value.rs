//! Python's values.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use lra_input::{Error, Result, limits, words};

/// How large one value may grow, in items or in words of eight bytes.
const LARGEST: usize = 1_000_000;

/// One of the expander's tables of names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ScopeId(pub(crate) usize);

impl ScopeId {
    pub(crate) const GLOBAL: Self = Self(0);
}

#[derive(Clone)]
pub(crate) enum Value {
    None,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(Rc<str>),
    List(Rc<RefCell<Vec<Value>>>),
    Tuple(Rc<[Value]>),
    Dict(Rc<RefCell<Vec<(Value, Value)>>>),
    Namespace(ScopeId),
    /// A function, a type or a module, by its name.
    Builtin(&'static str),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl FromIterator<Self> for Value {
    fn from_iter<T: IntoIterator<Item = Self>>(items: T) -> Self {
        Self::List(Rc::new(RefCell::new(Vec::from_iter(items))))
    }
}

pub(crate) fn check_size(size: usize) -> Result<()> {
    if size > LARGEST { Err(Error::too_large("items in a value", LARGEST)) } else { Ok(()) }
}

impl Value {
    pub(crate) fn dict(entries: Vec<(Self, Self)>) -> Self {
        Self::Dict(Rc::new(RefCell::new(entries)))
    }

    /// What xacro makes of a property's text: a number, a truth value, or text without its quotes.
    pub(crate) fn interpreted(self) -> Self {
        let Self::Text(text) = &self else { return self };
        if let Some(inside) = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            return inside.into();
        }
        match &**text {
            "true" | "True" => Self::Bool(true),
            "false" | "False" => Self::Bool(false),
            _ => Self::parse_number(text.trim()).unwrap_or(self),
        }
    }

    pub(crate) fn parse_number(word: &str) -> Option<Self> {
        word.parse().map(Self::Integer).ok().or_else(|| word.parse().map(Self::Real).ok())
    }

    pub(crate) fn is_true(&self) -> bool {
        match self {
            Self::None => false,
            Self::Text(text) => !text.is_empty(),
            Self::List(items) => !items.borrow().is_empty(),
            Self::Tuple(items) => !items.is_empty(),
            Self::Dict(entries) => !entries.borrow().is_empty(),
            _ => self.as_real() != Some(0.0),
        }
    }

    pub(crate) fn type_name(&self) -> &'static str {
        match self {
            Self::None => "NoneType",
            Self::Bool(_) => "bool",
            Self::Integer(_) => "int",
            Self::Real(_) => "float",
            Self::Text(_) => "str",
            Self::List(_) => "list",
            Self::Tuple(_) => "tuple",
            Self::Dict(_) => "dict",
            Self::Namespace(_) => "namespace",
            Self::Builtin(_) => "function",
        }
    }

    pub(crate) fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Bool(value) => Some(value.into()),
            Self::Integer(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn as_real(&self) -> Option<f64> {
        if let Self::Real(value) = *self {
            Some(value)
        } else {
            self.as_integer().map(|n| n as f64)
        }
    }

    pub(crate) fn integer(&self) -> Result<i64> {
        self.as_integer().ok_or_else(|| self.is_not("a whole number"))
    }

    pub(crate) fn real(&self) -> Result<f64> {
        self.as_real().ok_or_else(|| self.is_not("a number"))
    }

    /// What a `for` would go through.
    pub(crate) fn items(&self) -> Result<Vec<Self>> {
        match self {
            Self::Text(text) => Ok(text.chars().map(|c| c.to_string().into()).collect()),
            Self::List(items) => Ok(items.borrow().clone()),
            Self::Tuple(items) => Ok(items.to_vec()),
            Self::Dict(entries) => {
                Ok(entries.borrow().iter().map(|(key, _)| key.clone()).collect())
            }
            _ => Err(self.is_not("a list")),
        }
    }

    /// A text, tuple or list like this one, of other items.
    pub(crate) fn alike(&self, items: Vec<Self>) -> Self {
        match self {
            Self::Text(_) => items.iter().map(Self::to_string).collect::<String>().into(),
            Self::Tuple(_) => Self::Tuple(items.into()),
            _ => items.into_iter().collect(),
        }
    }

    /// The value that a dictionary has for a key.
    pub(crate) fn get(&self, key: &Self) -> Option<Self> {
        let Self::Dict(entries) = self else { return None };
        entries.borrow().iter().find(|(other, _)| other == key).map(|(_, value)| value.clone())
    }

    pub(crate) fn is_not(&self, what: &str) -> Error {
        Error::invalid(format!("{} is not {what}", words::excerpt(&self.repr())))
    }

    /// Fails for a value that is too large or holds itself, so that others need not check.
    pub(crate) fn size(&self) -> Result<usize> {
        fn add(value: &Value, depth: usize, size: &mut usize) -> Result<()> {
            if depth > limits::NESTING {
                return Err(Error::too_large("levels of nesting", limits::NESTING));
            }
            *size += if let Value::Text(text) = value { 1 + text.len() / 8 } else { 1 };
            check_size(*size)?;
            match value {
                Value::Tuple(items) => items.iter().try_for_each(|item| add(item, depth + 1, size)),
                Value::List(items) => {
                    items.borrow().iter().try_for_each(|item| add(item, depth + 1, size))
                }
                Value::Dict(entries) => {
                    let entries = entries.borrow();
                    entries
                        .iter()
                        .flat_map(|(a, b)| [a, b])
                        .try_for_each(|item| add(item, depth + 1, size))
                }
                _ => Ok(()),
            }
        }
        let mut size = 0;
        add(self, 0, &mut size).map(|()| size)
    }

    pub(crate) fn compare(&self, other: &Self) -> Result<Option<Ordering>> {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => Ok(Some(a.cmp(b))),
            (Self::Integer(a), Self::Integer(b)) => Ok(Some(a.cmp(b))),
            (Self::List(_), Self::List(_)) | (Self::Tuple(_), Self::Tuple(_)) => {
                let (a, b) = (self.items()?, other.items()?);
                let difference = a.iter().zip(&b).find(|(a, b)| a != b);
                difference.map_or(Ok(Some(a.len().cmp(&b.len()))), |(a, b)| a.compare(b))
            }
            _ => Ok(self.real()?.partial_cmp(&other.real()?)),
        }
    }

    pub(crate) fn repr(&self) -> String {
        if let Self::Text(text) = self { format!("'{text}'") } else { self.to_string() }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, Self::None) => true,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::List(a), Self::List(b)) => a == b,
            (Self::Tuple(a), Self::Tuple(b)) => a == b,
            (Self::Dict(a), Self::Dict(b)) => {
                let (a, b) = (a.borrow(), b.borrow());
                *a == *b || a.len() == b.len() && a.iter().all(|entry| b.contains(entry))
            }
            (Self::Namespace(a), Self::Namespace(b)) => a == b,
            (Self::Builtin(a), Self::Builtin(b)) => a == b,
            _ => self.as_real().is_some_and(|value| Some(value) == other.as_real()),
        }
    }
}

/// As Python's `str`, since numbers end up in the names of links.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |items: &[Self]| items.iter().map(Self::repr).collect::<Vec<_>>().join(", ");
        match self {
            Self::None => f.write_str("None"),
            Self::Bool(value) => f.write_str(if *value { "True" } else { "False" }),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) => match format!("{value:?}").to_lowercase().split_once('e') {
                Some((digits, power)) => write!(f, "{digits}e{:+03}", power.parse().unwrap_or(0)),
                None => f.write_str(&format!("{value:?}").to_lowercase()),
            },
            Self::Text(text) => f.write_str(text),
            Self::List(items) => write!(f, "[{}]", joined(&items.borrow())),
            Self::Tuple(items) => {
                write!(f, "({}{})", joined(items), if items.len() == 1 { "," } else { "" })
            }
            Self::Dict(entries) => {
                let entry =
                    |(key, value): &(Self, Self)| format!("{}: {}", key.repr(), value.repr());
                write!(
                    f,
                    "{{{}}}",
                    entries.borrow().iter().map(entry).collect::<Vec<_>>().join(", ")
                )
            }
            Self::Namespace(_) => f.write_str("<namespace>"),
            Self::Builtin(name) => write!(f, "<{name}>"),
        }
    }
}
