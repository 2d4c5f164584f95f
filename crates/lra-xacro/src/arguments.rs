//! The values of `$(arg …)`, and which of them the user left at their defaults.
//!
//! Makers give an argument a default that cannot work, so that the user must choose. The fault
//! shows far from there, as a missing file. So every value carries the defaults that went into it.

use std::collections::HashMap;

use lra_input::{Error, Result, words};

/// A set of arguments that were left at their defaults. It holds the first 128 that were.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Defaults(u128);

impl Defaults {
    pub(crate) const NONE: Self = Self(0);
}

impl std::ops::BitOrAssign for Defaults {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

#[derive(Default)]
pub(crate) struct Arguments {
    values: HashMap<String, (String, Defaults)>,
    /// The name behind each bit of [`Defaults`].
    defaulted: Vec<String>,
}

impl Arguments {
    pub(crate) fn new(given: &[(String, String)]) -> Self {
        let entry =
            |(name, value): &(String, String)| (name.clone(), (value.clone(), Defaults::NONE));
        Self { values: given.iter().map(entry).collect(), defaulted: Vec::new() }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    /// A default that was made from other defaults stands for those, as they are the ones to set.
    pub(crate) fn set_default(&mut self, name: String, value: String, mut made_from: Defaults) {
        if made_from == Defaults::NONE && self.defaulted.len() < u128::BITS as usize {
            made_from = Defaults(1 << self.defaulted.len());
            self.defaulted.push(name.clone());
        }
        self.values.insert(name, (value, made_from));
    }

    pub(crate) fn get(&self, name: &str) -> Result<&(String, Defaults)> {
        self.values.get(name).ok_or_else(|| {
            let name = words::excerpt(name);
            Error::invalid(format!(
                "the argument `{name}` has no value; use --xacro-arg {name}=VALUE"
            ))
        })
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&String, &(String, Defaults))> {
        self.values.iter()
    }

    /// Adds to an error the arguments that may be its cause.
    pub(crate) fn blame(&self, defaults: Defaults, error: Error) -> Error {
        let blamed =
            self.defaulted.iter().enumerate().filter(|(bit, _)| defaults.0 >> bit & 1 == 1);
        blamed.take(6).fold(error, |error, (_, name)| {
            let (value, name) = (words::excerpt(&self.values[name].0), words::excerpt(name));
            error.advising(format_args!(
                "the argument `{name}` was left at its default, `{value}`; \
                 choose with --xacro-arg {name}=VALUE"
            ))
        })
    }
}
