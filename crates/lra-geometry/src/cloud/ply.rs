//! The vertices of a PLY file, in text or binary of either byte order.

use lra_input::{Error, Result, ensure, words};
use nalgebra::Point3;

use super::check_point_count;
use crate::table::{Scalar, Values, coordinate_columns, split_header};

struct Element<'a> {
    name: &'a str,
    rows: usize,
    names: Vec<&'a str>,
    /// The type of each property, after that of its length if it is a list.
    types: Vec<(Option<Scalar>, Scalar)>,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Point3<f64>>> {
    let (header, body) = split_header(bytes, "end_header")?;
    let (mut format, mut elements) = ("", Vec::new());
    for (index, line) in header.lines().enumerate() {
        read_header_line(line, &mut format, &mut elements).map_err(|e| e.at_line(index + 1))?;
    }
    let text = if format == "ascii" { String::from_utf8_lossy(body) } else { "".into() };
    let mut values = match format {
        "ascii" => Values::Text(text.split_ascii_whitespace()),
        "binary_little_endian" => Values::Binary { rest: body, is_big_endian: false },
        "binary_big_endian" => Values::Binary { rest: body, is_big_endian: true },
        other => {
            let known = ["ascii", "binary_little_endian", "binary_big_endian"];
            return Err(words::unknown("format", other, known));
        }
    };
    ensure!(elements.iter().any(|e| e.name == "vertex"), "there is no `element vertex`");
    let (mut points, mut row) = (Vec::new(), Vec::new());
    for element in elements.iter().filter(|e| e.name == "vertex" || !e.types.is_empty()) {
        let is_vertex = element.name == "vertex";
        let columns = is_vertex.then(|| coordinate_columns(&element.names)).transpose()?;
        check_point_count(if is_vertex { points.len() + element.rows } else { 0 })?;
        for index in 0..element.rows {
            let place = |e: Error| e.within(format_args!("{} {}", element.name, index + 1));
            read_row(element, &mut values, &mut row).map_err(place)?;
            points.extend(columns.map(|columns| Point3::from(columns.map(|at| row[at]))));
        }
    }
    values.finish().map(|()| points)
}

fn read_row(element: &Element, values: &mut Values, row: &mut Vec<f64>) -> Result<()> {
    row.clear();
    for &(length, scalar) in &element.types {
        let value = values.next(length.unwrap_or(scalar))?;
        for _ in 0..length.map_or(0, |_| value as usize) {
            values.next(scalar)?;
        }
        row.push(value);
    }
    Ok(())
}

fn read_header_line<'a>(
    line: &'a str,
    format: &mut &'a str,
    elements: &mut Vec<Element<'a>>,
) -> Result<()> {
    match (&line.split_whitespace().collect::<Vec<_>>()[..], elements.last_mut()) {
        (&["format", name, ..], _) => *format = name,
        (&["element", name, rows], _) => {
            let rows = words::whole_number(rows)?;
            elements.push(Element { name, rows, names: Vec::new(), types: Vec::new() });
        }
        (&["property", "list", length, item, name], Some(element)) => {
            element.names.push(name);
            element.types.push((Some(scalar(length)?), scalar(item)?));
        }
        (&["property", kind, name], Some(element)) => {
            element.names.push(name);
            element.types.push((None, scalar(kind)?));
        }
        (&["element" | "property", ..], _) => {
            return Err(Error::invalid(format!("cannot read `{}`", words::excerpt(line))));
        }
        _ => {}
    }
    Ok(())
}

fn scalar(name: &str) -> Result<Scalar> {
    Ok(match name {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Float32,
        "double" | "float64" => Scalar::Float64,
        other => return Err(words::unknown("type", other, ["float", "double", "int", "uchar"])),
    })
}
