//! Which bodies may touch.

use std::collections::{BTreeMap, BTreeSet};

use super::Scene;
use crate::error::ensure;
use crate::{Result, Robot};

/// Each pair under the lesser of its names.
pub(super) type Pairs = BTreeMap<String, BTreeSet<String>>;

/// What a scene says of pairs of bodies, and of all the other pairs of one body.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Contacts {
    pub(super) allowed_pairs: Pairs,
    pub(super) allowed_with_all: BTreeSet<String>,
    pub(super) forbidden_pairs: Pairs,
    pub(super) forbidden_with_all: BTreeSet<String>,
    pub(crate) replaces_srdf: bool,
}

impl Contacts {
    /// A word on the pair comes first; then a default that forbids; then one that allows.
    pub(crate) fn rule(&self, a: &str, b: &str) -> Option<bool> {
        let has_pair =
            |pairs: &Pairs| pairs.get(a.min(b)).is_some_and(|all| all.contains(a.max(b)));
        let has_either = |names: &BTreeSet<String>| names.contains(a) || names.contains(b);
        if has_pair(&self.allowed_pairs) {
            Some(true)
        } else if has_pair(&self.forbidden_pairs) || has_either(&self.forbidden_with_all) {
            Some(false)
        } else {
            has_either(&self.allowed_with_all).then_some(true)
        }
    }

    pub(crate) fn set_pair(&mut self, a: &str, b: &str, is_allowed: bool) {
        let pairs = if is_allowed { &mut self.allowed_pairs } else { &mut self.forbidden_pairs };
        pairs.entry(a.min(b).to_owned()).or_default().insert(a.max(b).to_owned());
    }

    pub(crate) fn set_default(&mut self, name: &str, is_allowed: bool) {
        let names =
            if is_allowed { &mut self.allowed_with_all } else { &mut self.forbidden_with_all };
        names.insert(name.to_owned());
    }

    pub(crate) fn remove_pairs_of(&mut self, name: &str) {
        remove(&mut self.allowed_pairs, name);
        remove(&mut self.forbidden_pairs, name);
    }
}

fn remove(pairs: &mut Pairs, name: &str) {
    pairs.retain(|first, others| {
        others.remove(name);
        first != name && !others.is_empty()
    });
}

fn each(pairs: &Pairs) -> impl Iterator<Item = (&str, &str)> {
    pairs.iter().flat_map(|(a, others)| others.iter().map(move |b| (a.as_str(), b.as_str())))
}

impl Scene {
    /// Whether the scene lets two bodies, each a link or an object, touch.
    pub fn allows(&self, a: &str, b: &str) -> bool {
        self.contacts.rule(a, b) == Some(true)
    }

    /// Whether a collision matrix says that two bodies must not touch, whatever else would let them.
    pub fn forbids(&self, a: &str, b: &str) -> bool {
        self.contacts.rule(a, b) == Some(false)
    }

    /// Whether a collision matrix has taken the place of the SRDF's word on which pairs to skip.
    pub fn replaces_srdf(&self) -> bool {
        self.contacts.replaces_srdf
    }

    /// Lets two bodies, each a link or an object, touch.
    pub fn allow(&mut self, a: impl AsRef<str>, b: impl AsRef<str>) {
        self.contacts.set_pair(a.as_ref(), b.as_ref(), true);
    }

    /// Lets a link or an object touch everything, but for a body that a collision matrix forbids
    /// all contact by default.
    pub fn allow_all(&mut self, name: impl Into<String>) {
        let name = name.into();
        remove(&mut self.contacts.forbidden_pairs, &name);
        self.contacts.forbidden_with_all.remove(&name);
        self.contacts.allowed_with_all.insert(name);
    }

    /// Each pair given to [`allow`](Self::allow), once. The names need not exist.
    pub fn allowed_pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        each(&self.contacts.allowed_pairs)
    }

    /// Each name given to [`allow_all`](Self::allow_all), or allowed by default in a collision
    /// matrix. [`forbidden`](Self::forbidden) has the exceptions.
    pub fn allowed_with_all(&self) -> impl Iterator<Item = &str> {
        self.contacts.allowed_with_all.iter().map(String::as_str)
    }

    /// The entries behind [`forbids`](Self::forbids): pairs, and single bodies' defaults.
    pub fn forbidden(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let pairs = each(&self.contacts.forbidden_pairs).map(|(a, b)| (a, Some(b)));
        pairs.chain(self.contacts.forbidden_with_all.iter().map(|name| (name.as_str(), None)))
    }

    /// Validates the scene, and checks that no allowed contact could mean a link or an object.
    pub(crate) fn validate_for(&self, robot: &Robot) -> Result<()> {
        self.validate()?;
        for name in self.all_objects().map(|object| object.name.as_str()) {
            let link = robot.link_id(name).map(|link| &robot.links()[link.index()]);
            ensure!(
                link.is_none_or(|link| link.collisions.is_empty())
                    || !self.contacts.allowed_with_all.contains(name)
                        && self.allowed_pairs().all(|(a, b)| a != name && b != name),
                "in the allowed contacts, `{name}` could be the link or the object; rename the object"
            );
        }
        Ok(())
    }
}
