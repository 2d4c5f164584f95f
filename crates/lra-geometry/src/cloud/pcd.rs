//! The Point Cloud Library's PCD: text, binary and compressed.
//!
//! `VIEWPOINT` says where the sensor stood; like the library, we do not move the points by it.

use lra_input::{Error, Result, ensure, limits, words};
use nalgebra::Point3;

use super::check_point_count;
use crate::table::{Scalar, Values, coordinate_columns, split_header};

struct Field<'a> {
    name: &'a str,
    scalar: Scalar,
    /// How many values each point has.
    count: usize,
}

impl Field<'_> {
    fn bytes(&self) -> usize {
        self.scalar.bytes().saturating_mul(self.count)
    }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Point3<f64>>> {
    let (header, body) = split_header(bytes, "DATA")?;
    let entry = |key: &str| -> Vec<&str> {
        let mut lines = header.lines().map(str::split_whitespace);
        lines
            .find_map(|mut words| (words.next()? == key).then(|| words.collect()))
            .unwrap_or_default()
    };
    let count_of = |key| entry(key).first().map(|word| words::whole_number(word)).transpose();
    let names = Some(entry("fields")).filter(|names| !names.is_empty());
    let names = names.unwrap_or_else(|| entry("columns"));
    let fields = fields(&names, &entry("type"), &entry("size"), &entry("count"))?;
    let columns = columns_of(&fields)?;
    let grid =
        count_of("width")?.map(|w| count_of("height").map(|h| w.saturating_mul(h.unwrap_or(1))));
    let count = count_of("points")?.or(grid.transpose()?);
    let count = count.ok_or_else(|| Error::invalid("the header has no `POINTS`"))?;
    check_point_count(count)?;

    match entry("data").first().copied().unwrap_or_default() {
        "ascii" => {
            let text = String::from_utf8_lossy(body);
            read_rows(Values::Text(text.split_ascii_whitespace()), &fields, columns, count)
        }
        "binary" => {
            read_rows(Values::Binary { rest: body, is_big_endian: false }, &fields, columns, count)
        }
        "binary_compressed" => read_columns(&decompress(body)?, fields, count),
        other => Err(words::unknown("DATA", other, ["ascii", "binary", "binary_compressed"])),
    }
}

/// Early files give only the names: each field is then one 32-bit float. An empty field is dropped.
fn fields<'a>(
    names: &[&'a str],
    types: &[&str],
    sizes: &[&str],
    counts: &[&str],
) -> Result<Vec<Field<'a>>> {
    let number = names.len();
    ensure!(
        [types, sizes, counts].iter().all(|values| [0, number].contains(&values.len())),
        "`TYPE`, `SIZE` and `COUNT` need one value for each of the {number} `FIELDS`"
    );
    let mut fields = Vec::new();
    for (at, &name) in names.iter().enumerate() {
        let count = counts.get(at).map_or(Ok(1), |word| words::whole_number(word))?;
        if count == 0 {
            continue;
        }
        let bytes = sizes.get(at).map_or(Ok(4), |word| words::whole_number(word))?;
        let scalar = match (types.get(at).copied().unwrap_or("f"), bytes) {
            ("f", 4) => Scalar::Float32,
            ("f", 8) => Scalar::Float64,
            ("i", 1 | 2 | 4 | 8) => Scalar::Signed(bytes),
            ("u", 1 | 2 | 4 | 8) => Scalar::Unsigned(bytes),
            // Of any other field, only the size matters.
            (_, 1..=8) if !["x", "y", "z"].contains(&name) => Scalar::Unsigned(bytes),
            (kind, _) => {
                let kind = words::excerpt(kind);
                return Err(Error::invalid(format!("there is no type `{kind}` of {bytes} bytes")));
            }
        };
        fields.push(Field { name, scalar, count });
    }
    Ok(fields)
}

fn columns_of(fields: &[Field]) -> Result<[usize; 3]> {
    coordinate_columns(&fields.iter().map(|field| field.name).collect::<Vec<_>>())
}

fn read_rows(
    mut values: Values,
    fields: &[Field],
    columns: [usize; 3],
    count: usize,
) -> Result<Vec<Point3<f64>>> {
    let mut row = vec![0.0; fields.len()];
    let mut read_point = || {
        for (value, field) in row.iter_mut().zip(fields) {
            *value = values.next(field.scalar)?;
            for _ in 1..field.count {
                values.next(field.scalar)?;
            }
        }
        Ok(Point3::from(columns.map(|at| row[at])))
    };
    let placed = |at: usize| read_point().map_err(|e: Error| e.within(format_args!("point {at}")));
    let points = (1..=count).map(placed).collect::<Result<_>>()?;
    values.finish().map(|()| points)
}

/// Compressed data holds every value of one field before those of the next.
fn read_columns(mut data: &[u8], mut fields: Vec<Field>, count: usize) -> Result<Vec<Point3<f64>>> {
    // The library stores no padding here, even if the header lists some.
    let point_bytes = fields.iter().map(Field::bytes).fold(0, usize::saturating_add);
    if point_bytes.saturating_mul(count) > data.len() {
        fields.retain(|field| field.name != "_");
    }
    let columns = columns_of(&fields)?;
    let mut blocks = Vec::new();
    for field in &fields {
        let block = data.split_off(..field.bytes().saturating_mul(count));
        blocks.push(block.ok_or_else(|| Error::invalid("the file is cut short"))?);
    }
    ensure!(data.is_empty(), "there is more data than the header announces");
    let mut points = vec![Point3::origin(); count];
    for (axis, column) in columns.into_iter().enumerate() {
        let field = &fields[column];
        for (point, rest) in points.iter_mut().zip(blocks[column].chunks(field.bytes())) {
            point[axis] = Values::Binary { rest, is_big_endian: false }.next(field.scalar)?;
        }
    }
    Ok(points)
}

/// Two sizes, then LZF: runs of literal bytes, and references back into the output.
fn decompress(mut body: &[u8]) -> Result<Vec<u8>> {
    let corrupt = || Error::invalid("the compressed data is cut short or corrupt");
    let mut size = || Some(u32::from_le_bytes(body.split_off(..4)?.try_into().ok()?) as usize);
    let (packed, unpacked) = size().zip(size()).ok_or_else(corrupt)?;
    if unpacked > limits::GEOMETRY_FILE_BYTES {
        return Err(Error::too_large("MiB in a file", limits::GEOMETRY_FILE_BYTES >> 20));
    }
    let expand = || {
        let (mut input, mut output) = (body.get(..packed)?, Vec::new());
        while let Some(&control) = input.split_off_first().filter(|_| output.len() < unpacked) {
            let (mut length, low) = (usize::from(control >> 5), usize::from(control & 31));
            if length == 0 {
                output.extend(input.split_off(..=low)?);
                continue;
            }
            if length == 7 {
                length += usize::from(*input.split_off_first()?);
            }
            let back = (low << 8 | usize::from(*input.split_off_first()?)) + 1;
            let start = output.len().checked_sub(back)?;
            (start..start + length + 2).for_each(|at| output.push(output[at]));
        }
        (output.len() == unpacked).then_some(output)
    };
    expand().ok_or_else(corrupt)
}
