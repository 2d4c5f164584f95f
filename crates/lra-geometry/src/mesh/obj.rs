//! Wavefront OBJ, with diffuse colours from its MTL files.

use std::collections::HashMap;
use std::path::Path;

use lra_input::{Error, Result, text, words};
use nalgebra::Point3;

use super::part::{Part, check_triangle_count};
use crate::Color;

/// Material files are read only if their folder is given.
pub(super) fn parse(text: &str, material_folder: Option<&Path>) -> Result<Vec<Part>> {
    let mut reader = Reader { material_folder, ..Reader::default() };
    let mut continued = String::new();
    for (index, line) in text.lines().chain([""]).enumerate() {
        let line = line.split('#').next().unwrap_or_default().trim();
        if let Some(start) = line.strip_suffix('\\') {
            continued.extend([start, " "]);
            continue;
        }
        continued.push_str(line);
        reader.statement(&continued).map_err(|error| error.at_line(index + 1))?;
        continued.clear();
    }
    reader.finished.push(reader.current);
    Ok(reader.finished)
}

#[derive(Default)]
struct Reader<'a> {
    material_folder: Option<&'a Path>,
    colors: HashMap<String, Color>,
    positions: Vec<Point3<f64>>,
    corners: Vec<Point3<f64>>,
    triangle_count: usize,
    current: Part,
    finished: Vec<Part>,
}

impl Reader<'_> {
    fn statement(&mut self, line: &str) -> Result<()> {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (keyword, self.material_folder) {
            ("v" | "V", _) => {
                self.positions.push(words::next_numbers::<3>(&mut rest.split_whitespace())?.into());
            }
            ("f" | "F" | "fo", _) => {
                self.corners.clear();
                for corner in rest.split_whitespace() {
                    self.corners.push(self.position(corner)?);
                }
                if self.corners.len() < 3 {
                    return Err(Error::invalid("a face needs at least 3 vertices"));
                }
                self.triangle_count += self.corners.len() - 2;
                check_triangle_count(self.triangle_count)?;
                self.current.add_face(&self.corners)?;
            }
            ("surf", _) => {
                return Err(Error::unsupported("free-form surfaces (`surf`) are not supported"));
            }
            ("mtllib", Some(folder)) => {
                // One name with spaces in it, or several names.
                for name in [rest.trim()].into_iter().chain(rest.split_whitespace()) {
                    let library = text::read_text(folder.join(name)).unwrap_or_default();
                    read_colors(&library, &mut self.colors);
                }
            }
            ("usemtl", Some(_)) => {
                let next = Part { color: self.colors.get(rest.trim()).copied(), ..Part::default() };
                self.finished.push(std::mem::replace(&mut self.current, next));
            }
            _ => {}
        }
        Ok(())
    }

    /// Indices count from 1, or backwards from the latest vertex if negative.
    fn position(&self, corner: &str) -> Result<Point3<f64>> {
        let word = corner.split('/').next().unwrap_or_default();
        let count = self.positions.len();
        let index = match word.strip_prefix('-') {
            Some(back) => count.checked_sub(words::whole_number(back)?),
            None => words::whole_number(word)?.checked_sub(1),
        };
        index.and_then(|index| self.positions.get(index).copied()).ok_or_else(|| {
            Error::invalid(format!("a face uses vertex {word}, but {count} come before it"))
        })
    }
}

fn read_colors(library: &str, colors: &mut HashMap<String, Color>) {
    let mut name = "";
    for line in library.lines() {
        match line.trim().split_once(char::is_whitespace) {
            Some(("newmtl", rest)) => name = rest.trim(),
            Some(("Kd", rest)) => {
                if let Ok([r, g, b]) = words::numbers(rest) {
                    colors.insert(name.to_owned(), [r as f32, g as f32, b as f32, 1.0]);
                }
            }
            _ => {}
        }
    }
}
