//! The Point Cloud Library's PCD: text, binary and compressed.
//!
//! `VIEWPOINT` says where the sensor stood; like the library, we do not move the points by it.

use lra_input::{Error, Result, ensure, limits, words};
use nalgebra::Point3;

use super::check_point_count;
use crate::table::{Scalar, Values, coordinate_columns, split_header};

/// A type, and how many values of it each point has.
type Field = (Scalar, usize);

pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Point3<f64>>> {
    let (header, body) = split_header(bytes, "DATA")?;
    let entry = |key: &str| -> Vec<&str> {
        let mut lines = header.lines().map(str::split_whitespace);
        lines
            .find_map(|mut words| (words.next()? == key).then(|| words.collect()))
            .unwrap_or_default()
    };
    let count_of = |key| entry(key).first().map(|word| words::whole_number(word)).transpose();
    let names = entry("fields");
    let columns = coordinate_columns(&names)?;
    let fields = fields(names.len(), &entry("type"), &entry("size"), &entry("count"))?;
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
        "binary_compressed" => read_columns(&decompress(body)?, &fields, columns, count),
        other => Err(words::unknown("DATA", other, ["ascii", "binary", "binary_compressed"])),
    }
}

fn fields(number: usize, types: &[&str], sizes: &[&str], counts: &[&str]) -> Result<Vec<Field>> {
    ensure!(
        types.len() == number && sizes.len() == number && [0, number].contains(&counts.len()),
        "`TYPE`, `SIZE` and `COUNT` need one value for each of the {number} `FIELDS`"
    );
    let field = |at: usize| {
        let scalar = match (types[at], words::whole_number(sizes[at])?) {
            ("f", 4) => Scalar::Float32,
            ("f", 8) => Scalar::Float64,
            ("i", bytes @ (1 | 2 | 4 | 8)) => Scalar::Signed(bytes),
            ("u", bytes @ (1 | 2 | 4 | 8)) => Scalar::Unsigned(bytes),
            (kind, bytes) => {
                let kind = words::excerpt(kind);
                return Err(Error::invalid(format!("there is no type `{kind}` of {bytes} bytes")));
            }
        };
        let count = counts.get(at).map_or(Ok(1), |word| words::whole_number(word))?;
        ensure!(count > 0, "a field has a `COUNT` of 0");
        Ok((scalar, count))
    };
    (0..number).map(field).collect()
}

fn read_rows(
    mut values: Values,
    fields: &[Field],
    columns: [usize; 3],
    count: usize,
) -> Result<Vec<Point3<f64>>> {
    let mut row = vec![0.0; fields.len()];
    let mut read_point = || {
        for (value, &(scalar, repeats)) in row.iter_mut().zip(fields) {
            for _ in 0..repeats {
                *value = values.next(scalar)?;
            }
        }
        Ok(Point3::from(columns.map(|at| row[at])))
    };
    let placed = |at: usize| read_point().map_err(|e: Error| e.within(format_args!("point {at}")));
    let points = (1..=count).map(placed).collect::<Result<_>>()?;
    values.finish().map(|()| points)
}

/// Compressed data holds every value of one field before those of the next.
fn read_columns(
    mut data: &[u8],
    fields: &[Field],
    columns: [usize; 3],
    count: usize,
) -> Result<Vec<Point3<f64>>> {
    let mut blocks = Vec::new();
    for &(scalar, repeats) in fields {
        let block = data.split_off(..(scalar.bytes() * repeats).saturating_mul(count));
        blocks.push(block.ok_or_else(|| Error::invalid("the file is cut short"))?);
    }
    ensure!(data.is_empty(), "there is more data than the header announces");
    let mut points = vec![Point3::origin(); count];
    for (axis, column) in columns.into_iter().enumerate() {
        let (scalar, repeats) = fields[column];
        for (point, rest) in points.iter_mut().zip(blocks[column].chunks(scalar.bytes() * repeats))
        {
            point[axis] = Values::Binary { rest, is_big_endian: false }.next(scalar)?;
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
