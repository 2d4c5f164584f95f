//! Prints the expansion of a xacro file: `expand FILE [NAME:=VALUE]... [PACKAGE_FOLDER]...`

use std::path::PathBuf;
use std::process::ExitCode;

use lra_xacro::{Resolver, Result};

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let file = PathBuf::from(std::env::args().nth(1).unwrap_or_default());
    let (mut arguments, mut folders) = (Vec::new(), Vec::new());
    for word in std::env::args().skip(2) {
        match word.split_once(":=") {
            Some((name, value)) => arguments.push((name.to_owned(), value.to_owned())),
            None => folders.push(PathBuf::from(word)),
        }
    }
    let (text, resolver) =
        (lra_input::text::read_text(&file)?, Resolver::new(Some(&file), &folders));
    let expansion = lra_xacro::expand(&text, Some(&file), &resolver, &arguments)?;
    expansion.warnings.iter().for_each(|warning| eprintln!("{warning}"));
    println!("{}", expansion.text);
    Ok(())
}
