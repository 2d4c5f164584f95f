//! Defining and calling macros.

use std::rc::Rc;

use lra_input::{Error, ErrorKind, Result, ensure, limits, words};

use super::Expander;
use super::scope::Property;
use crate::arguments::Defaults;
use crate::definition::{Macro, Parameter};
use crate::python::{ScopeId, Value};
use crate::tree::{Child, Tag};

/// An element of one of these names is itself, even where a macro has the same name.
const URDF_ELEMENTS: &str = "robot link joint visual collision inertial inertia mass origin \
    geometry box sphere cylinder capsule cone mesh material color texture parent child axis limit \
    mimic dynamics calibration safety_controller sensor group chain group_state end_effector \
    virtual_joint passive_joint disable_collisions enable_collisions disable_default_collisions";

impl Expander<'_> {
    pub(super) fn define_macro(&mut self, tag: &Rc<Tag>, scope: ScopeId) -> Result<()> {
        let name = tag.required("name")?.trim_start_matches("xacro:").to_owned();
        let text = tag.get("params").unwrap_or_default();
        self.spend(text.len())?;
        let definition = Macro::new(text, tag.clone());
        self.scope(scope).macros.insert(name, Rc::new(definition));
        Ok(())
    }

    pub(super) fn is_call_without_prefix(&self, tag: &Tag, scope: ScopeId) -> bool {
        self.find_macro(&tag.name, scope).is_some_and(|(definition, _)| {
            tag.attributes.iter().all(|(name, _)| definition.takes(name))
                && !self.calls.contains(&tag.name)
                && !URDF_ELEMENTS.split_whitespace().any(|name| name == tag.name)
        })
    }

    /// A macro, and the scope that its body starts from: the caller's, or its namespace.
    fn find_macro(&self, name: &str, scope: ScopeId) -> Option<(Rc<Macro>, ScopeId)> {
        let direct = |name, scope| {
            self.outward(scope).find_map(|(_, s)| s.macros.get(name)).map(|m| (m.clone(), scope))
        };
        direct(name, scope).or_else(|| {
            let (namespaces, name) = name.rsplit_once('.')?;
            let inner = namespaces.split('.').try_fold(scope, |scope, namespace| {
                self.outward(scope).find_map(|(_, s)| match s.properties.get(namespace)? {
                    Property::Known(Value::Namespace(inner), _) => Some(*inner),
                    _ => None,
                })
            })?;
            direct(name, inner)
        })
    }

    pub(super) fn call(
        &mut self,
        name: &str,
        call: &Tag,
        scope: ScopeId,
        output: &mut Vec<Child>,
    ) -> Result<()> {
        let Some((definition, home)) = self.find_macro(name, scope) else {
            return Err(self.unknown("macro", name, scope, |scope| &scope.macros));
        };
        self.spend(definition.parameters.len() * (1 + call.attributes.len()))?;
        let inner = self.new_scope(home, false);
        self.bind(&definition, call, scope, inner).map_err(|error| match error.line() {
            None => error.within(format_args!("macro `{name}`")),
            Some(_) => error,
        })?;
        self.tracked(name, |this| this.expand_children(&definition.body, inner, output))
    }

    /// Expands a macro or a block, and names it if it goes on for ever.
    pub(super) fn tracked<T>(
        &mut self,
        name: &str,
        run: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.calls.len() >= limits::NESTING {
            let depth = limits::NESTING;
            let is_repeated =
                |name: &&String| self.calls.iter().filter(|call| call == name).count() > 1;
            let cause = match self.calls.iter().rfind(is_repeated) {
                Some(name) => {
                    format!("`{name}` recurses past the limit of {depth} levels of macros")
                }
                None => format!("`{name}` exceeds the limit of {depth} levels of macros"),
            };
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        self.calls.push(name.to_owned());
        let result = run(self);
        self.calls.pop();
        result
    }

    /// Gives each parameter its value in the `inner` scope.
    fn bind(
        &mut self,
        definition: &Macro,
        call: &Tag,
        scope: ScopeId,
        inner: ScopeId,
    ) -> Result<()> {
        // Each value carries its own defaults, and none of another's.
        self.defaults = Defaults::NONE;
        for (name, text) in &call.attributes {
            if !definition.takes(name) {
                let known = definition.parameters.iter().map(|parameter| parameter.name.as_str());
                return Err(words::unknown("parameter", name, known));
            }
            let value = self.evaluate_text(text, scope)?;
            self.define(inner, name, value);
            self.defaults = Defaults::NONE;
        }
        let mut blocks = self.children(call, scope)?.into_iter().filter_map(|child| match child {
            Child::Tag(tag) => Some(tag),
            _ => None,
        });
        for Parameter { name, inherits, default } in &definition.parameters {
            self.defaults = Defaults::NONE;
            let missing = || Error::invalid(format!("the parameter `{name}` is not given"));
            if name.starts_with('*') {
                self.scope(inner).blocks.insert(name.clone(), blocks.next().ok_or_else(missing)?);
            } else if call.get(name).is_none() {
                let inherited = if *inherits { self.property(name, scope)? } else { None };
                let value = match inherited {
                    Some(value) => value,
                    None => self.evaluate_text(default.as_ref().ok_or_else(missing)?, scope)?,
                };
                self.define(inner, name, value);
            }
        }
        let extra = blocks.next().map(|block| block.name.clone());
        ensure!(extra.is_none(), "no parameter takes the block <{}>", extra.unwrap_or_default());
        Ok(())
    }
}
