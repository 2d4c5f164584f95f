//! XML as ROS reads it, which is laxer than the standard, and access to it with placed errors.

use roxmltree::{Document, Node, ParsingOptions};

use crate::{Error, Result, limits, words};

/// Makes `text` acceptable to a strict parser, without moving anything to another line.
///
/// Comments go, as they may hold `--`; declarations go, as they may come late; and every namespace
/// prefix gets declared. Nesting is bounded here, because the parser recurses.
pub fn repair(text: &str) -> Result<String> {
    let mut repaired = String::with_capacity(text.len());
    let mut prefixes = std::collections::BTreeSet::new();
    let mut root = None;
    let mut depth = 0_usize;
    let mut rest = text;
    while let Some(start) = rest.find('<') {
        repaired.push_str(&rest[..start]);
        let (markup, after) = rest[start..].split_at(markup_length(&rest[start..]));
        rest = after;
        if markup.starts_with("<!--") && markup.ends_with("-->") || markup.starts_with("<?") {
            repaired.extend(markup.matches('\n'));
            continue;
        }
        if markup.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !markup.starts_with("<!") {
            let name_length = markup.find(|c: char| c.is_whitespace() || "/>".contains(c));
            root.get_or_insert((repaired.len() + name_length.unwrap_or(markup.len()), markup));
            prefixes.extend(prefixes_in(markup));
            depth += usize::from(!markup.ends_with("/>"));
            if depth > limits::NESTING {
                let line = repaired.matches('\n').count() + 1;
                return Err(Error::too_large("levels of nesting", limits::NESTING).at_line(line));
            }
        }
        repaired.push_str(markup);
    }
    repaired.push_str(rest);
    if let Some((after_name, tag)) = root {
        let declared: Vec<&str> =
            names_in(tag).filter_map(|name| name.strip_prefix("xmlns:")).collect();
        let missing = prefixes.iter().filter(|prefix| !declared.contains(prefix)).take(100);
        let declarations: String = missing
            .map(|prefix| format!(" xmlns:{prefix}=\"http://www.ros.org/wiki/{prefix}\""))
            .collect();
        repaired.insert_str(after_name, &declarations);
    }
    Ok(repaired)
}

/// The length of the tag, comment or other markup that `text` starts with.
fn markup_length(text: &str) -> usize {
    for (open, close) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", ">")] {
        if let Some(inside) = text.strip_prefix(open) {
            return inside.find(close).map_or(text.len(), |at| open.len() + at + close.len());
        }
    }
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(text.len(), |at| at + 1)
}

/// The names of a tag and of its attributes.
fn names_in(tag: &str) -> impl Iterator<Item = &str> {
    let mut rest = tag;
    let outside_quotes = std::iter::from_fn(move || {
        let (outside, value) = rest.split_at(rest.find(['"', '\'']).unwrap_or(rest.len()));
        rest = value
            .get(..1)
            .and_then(|quote| value[1..].split_once(quote))
            .map_or("", |split| split.1);
        (!outside.is_empty()).then_some(outside)
    });
    outside_quotes.flat_map(|text| text.split(|c: char| c.is_whitespace() || "<=/>".contains(c)))
}

fn prefixes_in(tag: &str) -> impl Iterator<Item = &str> {
    let prefixes = names_in(tag).filter_map(|name| Some(name.split_once(':')?.0));
    prefixes.filter(|prefix| !["", "xml", "xmlns"].contains(prefix))
}

/// Parses text that [`repair`] has seen.
pub fn parse(text: &str) -> Result<Document<'_>> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        let line = match error {
            NoRootNode | UnclosedRootNode | UnexpectedEndOfStream => text.lines().count().max(1),
            _ => error.pos().row as usize,
        };
        Error::invalid(format!("malformed XML: {error}")).at_line(line)
    })
}

/// An XML element whose accessors fail with its line.
#[derive(Clone, Copy)]
pub struct Element<'a>(pub Node<'a, 'a>);

impl<'a> Element<'a> {
    /// The outermost element, which must have the `expected` tag.
    pub fn root(document: &'a Document<'a>, expected: &str) -> Result<Self> {
        let root = Self(document.root_element());
        if root.tag() != expected {
            return Err(root.invalid(format!("expected <{expected}>, found <{}>", root.tag())));
        }
        Ok(root)
    }

    /// The name, without its prefix.
    pub fn tag(self) -> &'a str {
        self.0.tag_name().name()
    }

    /// The elements directly in this one.
    pub fn elements(self) -> impl Iterator<Item = Self> {
        self.0.children().filter(Node::is_element).map(Self)
    }

    /// Those of the elements directly in this one that have a tag.
    pub fn children(self, tag: &'static str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.tag() == tag)
    }

    /// The first child with a tag.
    pub fn child(self, tag: &'static str) -> Option<Self> {
        self.children(tag).next()
    }

    /// The first child with a tag, which must exist.
    pub fn required_child(self, tag: &'static str) -> Result<Self> {
        self.child(tag).ok_or_else(|| self.invalid(format!("<{}> has no <{tag}>", self.tag())))
    }

    /// An attribute's value, trimmed.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.0.attribute(name).map(str::trim)
    }

    /// An attribute that must be there and not be empty.
    pub fn required(self, name: &str) -> Result<&'a str> {
        let value = self.attribute(name).filter(|value| !value.is_empty());
        value.ok_or_else(|| self.invalid(format!("<{}> has no `{name}`", self.tag())))
    }

    /// An attribute that must hold exactly `N` finite numbers.
    pub fn required_numbers<const N: usize>(self, name: &str) -> Result<[f64; N]> {
        let numbers = words::numbers(self.required(name)?);
        numbers.map_err(|error| self.place(error.within(format_args!("<{} {name}>", self.tag()))))
    }

    /// Exactly `N` finite numbers, unless the attribute is absent or empty.
    pub fn numbers<const N: usize>(self, name: &str) -> Result<Option<[f64; N]>> {
        let given = self.attribute(name).filter(|value| !value.is_empty());
        given.map(|_| self.required_numbers(name)).transpose()
    }

    /// One finite number, unless the attribute is absent or empty.
    pub fn number(self, name: &str) -> Result<Option<f64>> {
        Ok(self.numbers(name)?.map(|[value]| value))
    }

    /// Puts an error on this element's line.
    pub fn place(self, error: Error) -> Error {
        error.at_line(self.0.document().text_pos_at(self.0.range().start).row as usize)
    }

    /// An error on this element's line.
    pub fn invalid(self, cause: impl Into<String>) -> Error {
        self.place(Error::invalid(cause))
    }
}
