//! The ledger: what becomes of each field of the formats that other tools define.
//!
//! A [`Table`] lists the fields of one message or element, each with its [`Fate`]. Readers pass
//! what they meet through [`Table::check`] or [`Table::admit`], so a field is refused because the
//! ledger says so. The tests in `audit` hold each table to its published definition and each
//! reader to its tables, and keep `docs/fields.md` equal to the ledger.

#[cfg(test)]
pub(crate) mod audit;
pub(crate) mod joint_limits;
pub(crate) mod motion_plan_request;
pub(crate) mod planning_scene;
pub(crate) mod srdf;
pub(crate) mod urdf;

use crate::yaml::{Data, Node};
use crate::{Error, Result, words};

/// Each format's title and tables, in the order of `docs/fields.md`.
#[cfg(test)]
const FORMATS: &[(&str, &[&Table])] = &[
    // One line for each file of tables.
    ("URDF", urdf::TABLES),
    ("SRDF", srdf::TABLES),
    ("`joint_limits.yaml`", joint_limits::TABLES),
    ("MoveIt planning scenes and robot states", planning_scene::TABLES),
    ("MoveIt motion plan requests", motion_plan_request::TABLES),
];

/// What becomes of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It is read, and has the effect that it has in the tools that define it.
    Honoured,
    /// It cannot change the answer.
    Harmless,
    /// It could change the answer and we cannot honour it, so input that sets it is refused.
    Refused,
}

/// One row of the ledger.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) fate: Fate,
    /// How it is honoured, why it is harmless, or the cause that the refusal gives.
    pub(crate) note: &'static str,
}

pub(crate) const fn honoured(name: &'static str, how: &'static str) -> Field {
    Field { name, fate: Fate::Honoured, note: how }
}

pub(crate) const fn harmless(name: &'static str, why: &'static str) -> Field {
    Field { name, fate: Fate::Harmless, note: why }
}

pub(crate) const fn refused(name: &'static str, cause: &'static str) -> Field {
    Field { name, fate: Fate::Refused, note: cause }
}

/// The fields of one message or element.
#[derive(Debug)]
pub(crate) struct Table {
    /// Unique in its format, and without spaces.
    pub(crate) name: &'static str,
    /// Whether the format's own tools pass over names that they do not know. If so, we do too.
    pub(crate) is_open: bool,
    pub(crate) fields: &'static [Field],
}

impl Table {
    /// A table that refuses names that it does not list, as a ROS message does.
    pub(crate) const fn closed(name: &'static str, fields: &'static [Field]) -> Self {
        Self { name, is_open: false, fields }
    }

    /// A table that passes over names that it does not list.
    pub(crate) const fn open(name: &'static str, fields: &'static [Field]) -> Self {
        Self { name, is_open: true, fields }
    }

    pub(crate) fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// Decides on a field that the input sets. The caller places the error.
    pub(crate) fn admit(&self, name: &str) -> Result<()> {
        match self.field(name) {
            Some(Field { fate: Fate::Refused, note, .. }) => Err(Error::unsupported(*note)),
            None if !self.is_open => {
                Err(words::unknown("key", name, self.fields.iter().map(|field| field.name)))
            }
            _ => Ok(()),
        }
    }

    /// Checks the keys of a YAML map. A refused field may be there, if it holds what a message
    /// holds by default: nothing, zero or false.
    pub(crate) fn check<'a>(&self, node: Node<'a>) -> Result<Node<'a>> {
        for entry in node.map()? {
            match self.admit(entry.key) {
                Ok(()) => {}
                Err(error) if self.field(entry.key).is_none() => {
                    return Err(node.at_key(entry.key, error));
                }
                Err(error) if is_set(entry) => return Err(entry.place(error)),
                Err(_) => {}
            }
        }
        Ok(node)
    }
}

fn is_set(node: Node) -> bool {
    match node.data() {
        Data::Null | Data::Bool(false) | Data::Integer(0) | Data::Real(0.0) => false,
        Data::Text(text) => !text.is_empty(),
        Data::List(items) => !items.is_empty(),
        Data::Map(_) => node.entries().any(is_set),
        _ => true,
    }
}
