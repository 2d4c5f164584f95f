//! Properties and macros by name. A macro sees those of its caller.

use std::collections::HashMap;
use std::rc::Rc;

use lra_input::{Error, Result, words};

use super::Expander;
use crate::arguments::Defaults;
use crate::definition::Macro;
use crate::python::{ScopeId, Value};
use crate::tree::Tag;

#[derive(Default)]
pub(super) struct Scope {
    pub(super) parent: Option<ScopeId>,
    /// Whether an `<xacro:include ns>` made it, and not a call.
    pub(super) is_namespace: bool,
    pub(super) properties: HashMap<String, Property>,
    /// Under `*name` for an element, and `**name` for what is in one.
    pub(super) blocks: HashMap<String, Rc<Tag>>,
    pub(super) macros: HashMap<String, Rc<Macro>>,
}

#[derive(Clone)]
pub(super) enum Property {
    Known(Value, Defaults),
    /// Text that is evaluated when it is first used, in the scope that holds it.
    Lazy(Rc<str>),
    Evaluating,
}

impl Expander<'_> {
    pub(super) fn scope(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.scopes[id.0]
    }

    pub(super) fn new_scope(
        &mut self,
        parent: impl Into<Option<ScopeId>>,
        is_namespace: bool,
    ) -> ScopeId {
        self.scopes.push(Scope { parent: parent.into(), is_namespace, ..Scope::default() });
        ScopeId(self.scopes.len() - 1)
    }

    /// A scope, and those around it.
    pub(super) fn outward(&self, id: ScopeId) -> impl Iterator<Item = (ScopeId, &Scope)> {
        let ids = std::iter::successors(Some(id), |id| self.scopes[id.0].parent);
        ids.map(|id| (id, &self.scopes[id.0]))
    }

    /// Sets a property. Text that spells a number or a truth value becomes one.
    pub(super) fn define(&mut self, scope: ScopeId, name: &str, value: Value) {
        let property = Property::Known(value.interpreted(), self.defaults);
        self.scope(scope).properties.insert(name.to_owned(), property);
    }

    pub(super) fn property(&mut self, name: &str, scope: ScopeId) -> Result<Option<Value>> {
        let found =
            self.outward(scope).find_map(|(id, s)| Some((id, s.properties.get(name)?.clone())));
        match found {
            None => Ok(None),
            Some((_, Property::Known(value, defaults))) => {
                self.defaults |= defaults;
                Ok(Some(value))
            }
            Some((_, Property::Evaluating)) => {
                Err(Error::invalid(format!("property `{name}` is defined in terms of itself")))
            }
            Some((owner, Property::Lazy(text))) => {
                self.scope(owner).properties.insert(name.to_owned(), Property::Evaluating);
                let before = std::mem::take(&mut self.defaults);
                let value = self.evaluate_text(&text, owner).map(Value::interpreted);
                let known = |value| Property::Known(value, self.defaults);
                let state = value.clone().map_or(Property::Lazy(text), known);
                self.defaults |= before;
                self.scope(owner).properties.insert(name.to_owned(), state);
                value.map(Some)
            }
        }
    }

    /// The error for a name that no scope has among its `names`.
    pub(super) fn unknown<T>(
        &self,
        what: &str,
        name: &str,
        scope: ScopeId,
        names: fn(&Scope) -> &HashMap<String, T>,
    ) -> Error {
        let mut known: Vec<_> = self.outward(scope).flat_map(|(_, s)| names(s).keys()).collect();
        known.sort();
        known.dedup();
        words::unknown(what, name, known.into_iter().map(String::as_str))
    }
}
