//! Holds XML to the ledger. URDF and SRDF allow names of any kind, so a misspelt one would
//! otherwise vanish in silence.

use crate::fields::{Fate, Table};
use crate::xml::Element;
use crate::{Result, words};

/// The names in a table that can change the answer.
pub(super) fn honoured(table: &Table) -> impl Iterator<Item = &'static str> + use<> {
    table.fields.iter().filter(|field| field.fate == Fate::Honoured).map(|field| field.name)
}

/// The honoured name that an unlisted one is at least this like, from 0 to 1.
pub(super) fn meant_by(name: &str, table: &Table, likeness: f64) -> Option<&'static str> {
    if table.field(name).is_some() {
        return None;
    }
    words::nearest(name, honoured(table)).filter(|found| found.1 >= likeness).map(|found| found.0)
}

/// Refuses what the table refuses, and near misses of attributes, whose defaults would apply
/// instead. Returns a warning for each near miss that may be someone's own addition.
pub(super) fn check(element: Element, table: &Table) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for name in element.0.attributes().map(|attribute| attribute.name()) {
        table.admit(name).map_err(|error| element.place(error))?;
        let is_absent = |&meant: &&'static str| {
            element.attribute(meant).is_none() && element.child(meant).is_none()
        };
        match meant_by(name, table, 0.6).filter(is_absent) {
            Some(meant) if name.split('_').any(|word| word == meant) => warnings.push(format!(
                "`{name}` of <{}> is ignored; did you mean `{meant}`?",
                element.tag()
            )),
            Some(meant) => return Err(element.place(words::unknown("attribute", name, [meant]))),
            None => {}
        }
    }
    warnings.extend(check_children(element, table)?);
    Ok(warnings)
}

/// As [`check`], for an element's children alone.
pub(super) fn check_children(element: Element, table: &Table) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for child in element.elements() {
        let tag = child.tag();
        table.admit(tag).map_err(|error| child.place(error))?;
        if let Some(meant) = meant_by(tag, table, 0.7) {
            warnings.push(format!("<{tag}> is ignored; did you mean <{meant}>?"));
        }
    }
    Ok(warnings)
}
