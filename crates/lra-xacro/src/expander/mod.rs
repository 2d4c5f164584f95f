//! Walks a file's elements, with the state that xacro keeps on the way.

mod directives;
mod expression;
mod host;
mod includes;
mod macros;
mod scope;
mod substitution;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lra_input::resolver::Resolver;
use lra_input::{Error, ErrorKind, Result, limits};

use self::scope::Scope;
use crate::arguments::{Arguments, Defaults};
use crate::expansion::Expansion;
use crate::python::ScopeId;
use crate::tree::{Child, Place, Tag};

/// The work that one expansion may do, in units of about one value or eight bytes handled.
const WORK: usize = 100_000_000;
/// The work that one element or one substitution counts for.
const STEP: usize = 50;
/// How deep elements, macros, properties and expressions may nest, all together.
const DEPTH: usize = 20 * limits::NESTING;

pub(crate) fn expand(
    root: &Tag,
    file: Option<&Path>,
    resolver: &Resolver,
    arguments: Arguments,
) -> Result<Expansion> {
    let mut expander = Expander {
        resolver,
        arguments,
        defaults: Defaults::NONE,
        scopes: vec![Scope::default()],
        files: Vec::from_iter(file.map(Path::to_owned)),
        parsed: HashMap::new(),
        calls: Vec::new(),
        place: Place::default(),
        warnings: Vec::new(),
        work: 0,
        depth: 0,
    };
    let root = expander.root(root)?;
    Expansion::new(&root, expander.warnings, expander.arguments)
}

struct Expander<'a> {
    resolver: &'a Resolver,
    arguments: Arguments,
    /// The defaults that went into the values read for the element being expanded.
    defaults: Defaults,
    scopes: Vec<Scope>,
    /// The file being read, after those that included it.
    files: Vec<PathBuf>,
    parsed: HashMap<PathBuf, Rc<Tag>>,
    /// The macros being expanded, outermost first.
    calls: Vec<String>,
    /// The element being expanded.
    place: Place,
    warnings: Vec<String>,
    work: usize,
    depth: usize,
}

impl Expander<'_> {
    fn root(&mut self, root: &Tag) -> Result<Tag> {
        // The robot's name may use an argument that is declared inside it.
        let mut expanded = root.with(Vec::new(), self.children(root, ScopeId::GLOBAL)?);
        expanded.attributes =
            self.attributes(root, ScopeId::GLOBAL).map_err(|e| root.place.mark(e))?;
        Ok(expanded)
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work > WORK {
            return Err(Error::too_large("steps in expanding xacro", WORK / STEP));
        }
        Ok(())
    }

    fn warn(&mut self, warning: String) -> Result<()> {
        self.spend(100 * STEP + warning.len())?;
        self.warnings.push(self.place.mark(Error::invalid(warning)).to_string());
        Ok(())
    }

    /// Runs one level further in.
    fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= DEPTH {
            return Err(Error::too_large("levels of macros, properties and expressions", DEPTH));
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    fn children(&mut self, parent: &Tag, scope: ScopeId) -> Result<Vec<Child>> {
        let mut output = Vec::new();
        self.expand_children(parent, scope, &mut output).map(|()| output)
    }

    fn expand_children(
        &mut self,
        parent: &Tag,
        scope: ScopeId,
        output: &mut Vec<Child>,
    ) -> Result<()> {
        for child in &parent.children {
            self.place =
                if let Child::Tag(tag) = child { &tag.place } else { &parent.place }.clone();
            let place = self.place.clone();
            self.defaults = Defaults::NONE;
            let result = self.spend(STEP).and_then(|()| match child {
                Child::Tag(tag) => self.nested(|this| this.element(tag, scope, output)),
                // No text bears on a plan, but its expressions may have effects.
                Child::Text(text) if parent.is_foreign => {
                    self.evaluate_text(text, scope).map(drop).or(Ok(()))
                }
                Child::Text(text) => self.evaluate_text(text, scope).map(drop),
                Child::Attribute(..) => Ok(()),
            });
            result.map_err(|error| match error.line() {
                None if error.kind() != ErrorKind::TooLarge => {
                    place.mark(self.arguments.blame(self.defaults, error))
                }
                _ => place.mark(error),
            })?;
        }
        Ok(())
    }

    fn attributes(&mut self, tag: &Tag, scope: ScopeId) -> Result<Vec<(String, String)>> {
        let evaluate =
            |(name, text): &(String, String)| Ok((name.clone(), self.substitute(text, scope)?));
        tag.attributes.iter().map(evaluate).collect()
    }

    /// An element that is no directive, with everything in it expanded.
    fn plain(&mut self, tag: &Tag, scope: ScopeId) -> Result<Tag> {
        let (attributes, mut defaults) = (self.attributes(tag, scope)?, self.defaults);
        defaults |= tag.defaults;
        Ok(Tag { defaults, ..tag.with(attributes, self.children(tag, scope)?) })
    }
}
