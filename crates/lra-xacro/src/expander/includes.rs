//! The other files that a file brings in.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use lra_input::resolver::Resolver;
use lra_input::{Error, ErrorKind, Result, ensure, limits, text, xml};

use super::{Expander, STEP};
use crate::glob;
use crate::python::{ScopeId, Value};
use crate::tree::{self, Child, Tag};

impl Expander<'_> {
    pub(super) fn include(
        &mut self,
        tag: &Tag,
        mut scope: ScopeId,
        output: &mut Vec<Child>,
    ) -> Result<()> {
        let address = self.substitute(tag.required("filename")?, scope)?;
        let is_optional = self.flag(tag, "optional", scope)? == Some(true);
        if let Some(name) = tag.get("ns").filter(|name| !name.is_empty()) {
            let (name, inner) = (self.substitute(name, scope)?, self.new_scope(scope, true));
            self.define(scope, &name, Value::Namespace(inner));
            scope = inner;
        }
        self.spend(100 * STEP)?;
        let paths = match (glob::is_pattern(&address), is_optional) {
            (true, _) => self.matching(&address),
            (false, true) => self.here().file(&address).map(|path| vec![path]),
            (false, false) => self.locate(&address).map(|path| vec![path]),
        };
        let paths = match paths {
            Err(error) if is_optional && error.kind() == ErrorKind::NotFound => Vec::new(),
            paths => paths?,
        };
        for path in paths {
            if self.files.len() > limits::NESTING {
                let name = path.file_name().unwrap_or_default().display();
                ensure!(!self.files.contains(&path), "`{name}` includes itself without end");
                return Err(Error::too_large("levels of includes", limits::NESTING));
            }
            let root = self.read(&path)?;
            self.files.push(path);
            self.expand_children(&root, scope, output)?;
            self.files.pop();
        }
        Ok(())
    }

    fn read(&mut self, path: &Path) -> Result<Rc<Tag>> {
        self.spend(STEP)?;
        if !self.parsed.contains_key(path) {
            let text = xml::repair(&text::read_text(path)?).map_err(|error| error.in_file(path))?;
            self.spend(text.len())?;
            self.parsed.insert(path.to_owned(), Rc::new(tree::parse(&text, Some(path))?));
        }
        Ok(self.parsed[path].clone())
    }

    /// Finds what the file being read names.
    fn here(&self) -> Resolver {
        self.resolver.beside(self.files.last().map(PathBuf::as_path))
    }

    /// A relative path starts at the file being read, or else at the file that holds the macro.
    pub(super) fn locate(&self, address: &str) -> Result<PathBuf> {
        self.here().file(address).or_else(|error| match error.kind() {
            ErrorKind::NotFound => {
                self.resolver.beside(self.place.file.as_deref()).file(address).or(Err(error))
            }
            _ => Err(error),
        })
    }

    /// The files that an address with `*`, `?` or `[` stands for, in Python's order.
    fn matching(&mut self, address: &str) -> Result<Vec<PathBuf>> {
        let here = self.here();
        let (start, pattern) = glob::split(address);
        let mut paths = Vec::from_iter(here.folder(start)?);
        for part in pattern.split('/').filter(|part| !part.is_empty()) {
            let mut inner = Vec::new();
            for folder in paths {
                let (found, work) = glob::within(&folder, part);
                self.spend(10 * STEP + work)?;
                inner.extend(found);
            }
            paths = inner;
        }
        paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        if paths.is_empty() {
            // The name of a folder on the way may itself hold a bracket.
            paths.extend(here.file(address).ok());
        }
        if paths.is_empty() {
            let warning = Error::invalid(format!("the include `{address}` matches no file"));
            self.warn(self.arguments.blame(self.defaults, warning).to_string())?;
        }
        Ok(paths)
    }
}
