//! Where results go. A closed pipe on standard output or standard error is no error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

/// Writes a line to standard output.
pub(crate) fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string(value)?)
}

/// Writes a line to standard error.
pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{text}");
}

pub(crate) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

/// A mistyped folder is better found before long work than after it.
pub(crate) fn ensure_folder_of(file: &Path) -> Result<()> {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(folder.is_none_or(Path::is_dir), "{}: its folder does not exist", file.display());
    Ok(())
}

pub(crate) fn exit_code(is_success: bool) -> ExitCode {
    ExitCode::from(u8::from(!is_success))
}

/// A time in the unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.3} ms", seconds * 1e3),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// What is proved of a motion that has these rules.
pub(crate) fn proved(rules: &lra_planner::Rules) -> &'static str {
    match (rules.lines.is_empty(), rules.constraints.is_empty()) {
        (true, true) => "the whole motion is proved free",
        (true, false) => "the whole motion is proved free, and to keep its constraints",
        (false, true) => "the whole motion is proved free, and straight where it must be",
        (false, false) => {
            "the whole motion is proved free, straight where it must be, and to keep its constraints"
        }
    }
}
