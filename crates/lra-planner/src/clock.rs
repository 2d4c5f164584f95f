//! When a call must end.

use std::time::Instant;

use lra_core::CancelToken;

use crate::error::Error;

/// When one call began, and when it must end.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    pub began: Instant,
    pub deadline: Option<Instant>,
    pub cancel_token: Option<CancelToken>,
}

impl Clock {
    /// Fails with [`Error::Cancelled`] or [`Error::Timeout`].
    pub(crate) fn may_go_on(&self) -> Result<(), Error> {
        if self.cancel_token.as_ref().is_some_and(CancelToken::is_cancelled) {
            Err(Error::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::Timeout)
        } else {
            Ok(())
        }
    }

    /// When half of the time that is left now will have passed.
    pub(crate) fn halfway(&self) -> Option<Instant> {
        let now = Instant::now();
        self.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / 2)
    }

    /// Why a check gave no verdict.
    pub(crate) fn why_unknown(&self) -> Error {
        let beyond = || Error::Invalid("a joint's value is too large to check".to_owned());
        self.may_go_on().err().unwrap_or_else(beyond)
    }
}
