//! xacro, with the meaning that ROS 2's `xacro` gives it, and without Python.
//!
//! ```
//! use lra_xacro::Resolver;
//!
//! let source = r#"<shelf xmlns:xacro="http://www.ros.org/wiki/xacro">
//!   <xacro:arg name="boards" default="2"/>
//!   <top height="${0.25 * $(arg boards)}"/>
//! </shelf>"#;
//! let arguments = [("boards".to_owned(), "6".to_owned())];
//! let expansion = lra_xacro::expand(source, None, &Resolver::new(None, &[]), &arguments)?;
//! assert_eq!(expansion.text, "<shelf>\n<top height=\"1.5\"></top></shelf>");
//! # Ok::<(), lra_xacro::Error>(())
//! ```
//!
//! Every error has its file and line, even one that a later reader finds in the expanded text, and
//! every expansion ends. `$(find name)` gives `package://name`, so that a package is looked for only
//! when one of its files is read.

mod arguments;
mod definition;
mod expander;
mod expansion;
mod glob;
mod python;
mod tree;
mod yaml;

use std::path::Path;

pub use lra_input::resolver::Resolver;
pub use lra_input::{Error, ErrorKind, Result};
use lra_input::{text, xml};

use crate::arguments::Arguments;
pub use crate::expansion::Expansion;

/// Room for the deepest nesting allowed, in an unoptimised build. Only what is used gets memory.
const STACK_BYTES: usize = 128 << 20;

/// Whether XML without comments needs expanding.
pub fn is_xacro(xml: &str, file: Option<&Path>) -> bool {
    xml.contains("<xacro:") || file.is_some_and(|file| text::extension_of(file) == "xacro")
}

/// Expands the text of `file`. Of several `arguments` with one name, the last counts.
pub fn expand(
    xml: &str,
    file: Option<&Path>,
    resolver: &Resolver,
    arguments: &[(String, String)],
) -> Result<Expansion> {
    let run = || {
        let root = tree::parse(&xml::repair(xml).map_err(|error| error.in_file(file))?, file)?;
        expander::expand(&root, file, resolver, Arguments::new(arguments))
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
        let thread = thread.map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
