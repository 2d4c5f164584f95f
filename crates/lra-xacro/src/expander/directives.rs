//! What each `<xacro:…>` element does.

use std::rc::Rc;

use lra_input::{Error, Result, words};

use super::Expander;
use super::scope::Property;
use crate::arguments::Defaults;
use crate::python::{ScopeId, Value};
use crate::tree::{Child, Tag};

/// Each directive, with its attributes.
const DIRECTIVES: [(&str, &str); 8] = [
    ("property", "name value default remove scope lazy_eval"),
    ("macro", "name params"),
    ("arg", "name default"),
    ("include", "filename ns optional"),
    ("insert_block", "name"),
    ("if", "value"),
    ("unless", "value"),
    ("attribute", "name value"),
];

impl Expander<'_> {
    pub(super) fn element(
        &mut self,
        tag: &Rc<Tag>,
        scope: ScopeId,
        output: &mut Vec<Child>,
    ) -> Result<()> {
        let directive = match tag.name.strip_prefix("xacro:") {
            Some(directive) => directive,
            None if self.is_directive_without_prefix(tag, scope) => &tag.name,
            None => {
                output.push(Child::Tag(Rc::new(self.plain(tag, scope)?)));
                return Ok(());
            }
        };
        match directive {
            "property" => self.set_property(tag, scope)?,
            "macro" => self.define_macro(tag, scope)?,
            "include" => self.include(tag, scope, output)?,
            "insert_block" => self.insert_block(tag, scope, output)?,
            "arg" => {
                let name = self.substitute(tag.required("name")?, scope)?;
                if let Some(default) = tag.get("default")
                    && !self.arguments.has(&name)
                {
                    let default = self.substitute(default, scope)?;
                    self.arguments.set_default(name, default, self.defaults);
                }
            }
            "if" | "unless" => {
                if self.condition(tag.required("value")?, scope)? == (directive == "if") {
                    self.expand_children(tag, scope, output)?;
                }
            }
            "attribute" => {
                let name = self.substitute(tag.required("name")?, scope)?;
                output
                    .push(Child::Attribute(name, self.substitute(tag.required("value")?, scope)?));
            }
            "element" => {
                let mut element = self.plain(tag, scope)?;
                element.name = element.required("xacro:name")?.to_owned();
                output.push(Child::Tag(Rc::new(element)));
            }
            "call" => {
                let name = self.substitute(tag.required("macro")?, scope)?;
                let mut call = tag.with(tag.attributes.clone(), tag.children.clone());
                call.attributes.retain(|(key, _)| key != "macro");
                self.call(&name, &call, scope, output)?;
            }
            name => self.call(name, tag, scope, output)?,
        }
        Ok(())
    }

    /// Files from before 2015 leave out `xacro:`. Passing over such an element would lose links.
    fn is_directive_without_prefix(&self, tag: &Tag, scope: ScopeId) -> bool {
        let fits = |&(name, keys): &(&str, &str)| {
            let is_known = |(key, _): &(String, String)| keys.split(' ').any(|known| known == key);
            name == tag.name && !tag.attributes.is_empty() && tag.attributes.iter().all(is_known)
        };
        !tag.is_foreign
            && (DIRECTIVES[..7].iter().any(fits) || self.is_call_without_prefix(tag, scope))
    }

    fn condition(&mut self, text: &str, scope: ScopeId) -> Result<bool> {
        match self.evaluate_text(text, scope)? {
            Value::Text(word) => match word.trim() {
                "true" | "True" => Ok(true),
                "false" | "False" => Ok(false),
                other => other.parse::<f64>().map(|number| number != 0.0).map_err(|_| {
                    let (text, other) = (words::excerpt(text), words::excerpt(other));
                    Error::invalid(format!(
                        "`{text}` gives `{other}`, which is neither true nor false"
                    ))
                }),
            },
            value => Ok(value.is_true()),
        }
    }

    pub(super) fn flag(&mut self, tag: &Tag, name: &str, scope: ScopeId) -> Result<Option<bool>> {
        tag.get(name).map(|text| self.condition(text, scope)).transpose()
    }

    fn set_property(&mut self, tag: &Rc<Tag>, scope: ScopeId) -> Result<()> {
        let name = self.substitute(tag.required("name")?, scope)?;
        let target = match tag.get("scope") {
            None | Some("local") => scope,
            Some("global") => ScopeId::GLOBAL,
            Some("parent")
                if scope == ScopeId::GLOBAL && self.scope(scope).properties.contains_key(&name) =>
            {
                return self.warn(format!("`{name}` keeps its value, as there is no parent scope"));
            }
            Some("parent") => {
                let is_namespace = self.scope(scope).is_namespace;
                let mut outer = self.outward(scope).skip(1);
                outer.find(|(_, s)| is_namespace || !s.is_namespace).map_or(scope, |(id, _)| id)
            }
            Some(other) => {
                return Err(words::unknown("scope", other, ["local", "parent", "global"]));
            }
        };
        if self.flag(tag, "remove", scope)? == Some(true) {
            for id in self.outward(scope).map(|(id, _)| id).collect::<Vec<_>>() {
                self.scope(id).properties.remove(&name);
            }
            return Ok(());
        }
        let is_defined = self.outward(scope).any(|(_, s)| s.properties.contains_key(&name));
        let text = match (tag.get("value"), tag.get("default")) {
            (Some(_), Some(_)) => {
                return Err(Error::invalid("a property has both `value` and `default`"));
            }
            (None, Some(_)) if is_defined => return Ok(()),
            (Some(text), None) | (None, Some(text)) => text,
            (None, None) => {
                self.scope(target).blocks.insert(format!("**{name}"), tag.clone());
                return Ok(());
            }
        };
        let is_local = matches!(tag.get("scope"), None | Some("local"));
        if is_local && self.flag(tag, "lazy_eval", scope)? != Some(false) {
            let property = match Value::from(text).interpreted() {
                Value::Text(text) => Property::Lazy(text),
                value => Property::Known(value, Defaults::NONE),
            };
            self.spend(text.len() / 8)?;
            self.scope(scope).properties.insert(name, property);
        } else {
            let value = self.evaluate_text(text, scope)?;
            self.define(target, &name, value);
        }
        Ok(())
    }

    fn insert_block(&mut self, tag: &Tag, scope: ScopeId, output: &mut Vec<Child>) -> Result<()> {
        let name = self.substitute(tag.required("name")?, scope)?;
        let find = |key: String| self.outward(scope).find_map(|(_, s)| s.blocks.get(&key).cloned());
        match (find(format!("**{name}")), find(format!("*{name}"))) {
            (Some(content), _) => {
                let inserted = self.tracked(&name, |this| this.children(&content, scope));
                output.extend(inserted?);
            }
            (None, Some(element)) => output.push(Child::Tag(Rc::new(self.plain(&element, scope)?))),
            (None, None) => return Err(self.unknown("block", &name, scope, |scope| &scope.blocks)),
        }
        Ok(())
    }
}
