//! The result: plain XML, and the way back from its lines to their sources.

use lra_input::{Error, ErrorKind, Result, limits, words};

use crate::arguments::{Arguments, Defaults};
use crate::tree::{Child, Place, Tag};

/// Plain XML with one element on each line, and where each of them came from.
#[non_exhaustive]
pub struct Expansion {
    /// The elements and their attributes. Comments and the text between elements are left out.
    pub text: String,
    /// What the file said with `xacro.warning`, and what was odd in it.
    pub warnings: Vec<String>,
    origins: Vec<(Place, Defaults)>,
    arguments: Arguments,
}

impl Expansion {
    pub(crate) fn new(root: &Tag, warnings: Vec<String>, arguments: Arguments) -> Result<Self> {
        let mut expansion = Self { text: String::new(), warnings, origins: Vec::new(), arguments };
        write(root, 0, &mut expansion).map(|()| expansion)
    }

    /// Moves an error from its line in the expansion to the source of that line.
    pub fn trace(&self, mut error: Error) -> Error {
        let index = error.line().filter(|_| error.file().is_none()).and_then(|n| n.checked_sub(1));
        let Some((place, defaults)) = index.and_then(|index| self.origins.get(index)) else {
            return error;
        };
        if error.kind() == ErrorKind::NotFound {
            error = self.arguments.blame(*defaults, error);
        }
        place.mark(error.without_line())
    }
}

fn write(tag: &Tag, depth: usize, output: &mut Expansion) -> Result<()> {
    if depth > limits::NESTING {
        return Err(tag.place.mark(Error::too_large("levels of nesting", limits::NESTING)));
    }
    if output.text.len() > limits::TEXT_FILE_BYTES {
        return Err(Error::too_large("MiB in an expansion", limits::TEXT_FILE_BYTES >> 20));
    }
    let name = xml_name(&tag.name).map_err(|error| tag.place.mark(error))?;
    output.text.extend([if depth == 0 { "<" } else { "\n<" }, &name]);
    output.origins.push((tag.place.clone(), tag.defaults));
    let added = tag.children.iter().filter_map(|child| match child {
        Child::Attribute(key, value) => Some((key, value)),
        _ => None,
    });
    let attributes: std::collections::BTreeMap<_, _> =
        tag.attributes.iter().map(|(key, value)| (key, value)).chain(added).collect();
    for (key, value) in attributes {
        let key = xml_name(key).map_err(|error| tag.place.mark(error))?;
        let value = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        output.text.extend([" ", &key, "=\"", &value.replace(char::is_control, " "), "\""]);
    }
    output.text.push('>');
    for child in &tag.children {
        if let Child::Tag(child) = child {
            write(child, depth + 1, output)?;
        }
    }
    output.text.extend(["</", &name, ">"]);
    Ok(())
}

/// A name that may have been computed, without the colon that would call for a namespace.
fn xml_name(name: &str) -> Result<String> {
    if name.is_empty()
        || name.contains(|c: char| c.is_ascii() && !c.is_alphanumeric() && !"_-.:".contains(c))
    {
        return Err(Error::invalid(format!("`{}` is not a name in XML", words::excerpt(name))));
    }
    Ok(name.replace(':', "."))
}
