//! The part of Python that xacro files use. What it does not know is an error, never a guess.
//!
//! Nothing here knows of properties or files: the expander gives names their values.

pub(crate) mod functions;
pub(crate) mod methods;
pub(crate) mod operators;
pub(crate) mod syntax;
mod tokens;
mod value;

pub(crate) use self::value::{ScopeId, Value};

/// The arguments of a call: those by position, and those by keyword.
pub(crate) type Arguments = (Vec<Value>, Vec<(Value, Value)>);
