//! XML that knows where it came from, and outlives its text.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use lra_input::xml::{self, Element};
use lra_input::{Error, Result};

use crate::arguments::Defaults;

#[derive(Clone, Default)]
pub(crate) struct Place {
    pub(crate) file: Option<Arc<Path>>,
    line: usize,
}

impl Place {
    /// Puts an error here, unless it has a place already.
    pub(crate) fn mark(&self, error: Error) -> Error {
        match error.line() {
            Some(_) => error,
            None => error.at_line(self.line).in_file(self.file.as_deref()),
        }
    }
}

pub(crate) struct Tag {
    /// With its prefix, as in `xacro:if`.
    pub(crate) name: String,
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) children: Vec<Child>,
    pub(crate) place: Place,
    /// Whether it is, or lies in, a block for a simulator or a controller.
    pub(crate) is_foreign: bool,
    /// What went into its attributes, once they are expanded.
    pub(crate) defaults: Defaults,
}

#[derive(Clone)]
pub(crate) enum Child {
    Tag(Rc<Tag>),
    /// Text that holds a substitution; other text is dropped.
    Text(String),
    /// What `<xacro:attribute>` gives to the element around it.
    Attribute(String, String),
}

impl Tag {
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().rfind(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn required(&self, name: &str) -> Result<&str> {
        self.get(name).ok_or_else(|| Error::invalid(format!("<{}> has no `{name}`", self.name)))
    }

    /// The same element with other content.
    pub(crate) fn with(&self, attributes: Vec<(String, String)>, children: Vec<Child>) -> Self {
        Self { name: self.name.clone(), attributes, children, place: self.place.clone(), ..*self }
    }
}

pub(crate) fn parse(repaired: &str, file: Option<&Path>) -> Result<Tag> {
    let document = xml::parse(repaired).map_err(|error| error.in_file(file))?;
    let line_ends: Vec<usize> = repaired.match_indices('\n').map(|(at, _)| at).collect();
    Ok(convert(Element(document.root_element()), &file.map(Arc::from), &line_ends, false))
}

fn convert(
    element: Element,
    file: &Option<Arc<Path>>,
    line_ends: &[usize],
    is_foreign: bool,
) -> Tag {
    let Element(node) = element;
    let spelt = node.document().input_text().get(node.range().start + 1..).unwrap_or_default();
    let is_xacro = spelt.starts_with("xacro:");
    let is_foreign = is_foreign
        || !is_xacro && ["gazebo", "transmission", "ros2_control"].contains(&element.tag());
    let attributes = node.attributes().filter_map(|attribute| {
        let prefix = match attribute.namespace() {
            None => "",
            Some(_) if is_xacro && element.tag() == "element" => "xacro:",
            Some(_) => return None,
        };
        Some((format!("{prefix}{}", attribute.name()), attribute.value().to_owned()))
    });
    let children = node.children().filter_map(|child| match child.text() {
        _ if child.is_element() => {
            Some(Child::Tag(Rc::new(convert(Element(child), file, line_ends, is_foreign))))
        }
        Some(text) if text.contains('$') => Some(Child::Text(text.to_owned())),
        _ => None,
    });
    let line = line_ends.partition_point(|&end| end < node.range().start) + 1;
    Tag {
        name: format!("{}{}", if is_xacro { "xacro:" } else { "" }, element.tag()),
        attributes: attributes.collect(),
        children: children.collect(),
        place: Place { file: file.clone(), line },
        is_foreign,
        defaults: Defaults::NONE,
    }
}
