//! STL, binary and text.

use lra_input::{Error, Result, ensure, text, words};
use nalgebra::Point3;

use super::part::{Part, check_triangle_count};

const HEADER_BYTES: usize = 84;
const RECORD_BYTES: usize = 50;

/// Binary files may begin with `solid` too, so the size decides first, and then the content.
pub(super) fn parse(bytes: Vec<u8>) -> Result<Part> {
    let declared =
        bytes.get(80..).and_then(<[u8]>::first_chunk).map(|n| u32::from_le_bytes(*n) as usize);
    let records = bytes.get(HEADER_BYTES..).unwrap_or_default();
    let exact = declared.and_then(|count| count.checked_mul(RECORD_BYTES)) == Some(records.len());
    if !exact && is_text(&bytes) {
        return parse_text(&text::decode(bytes));
    }
    let declared = declared.ok_or_else(|| Error::invalid("too short to be an STL file"))?;
    let present = records.len() / RECORD_BYTES;
    let only_padding_follows =
        || records[declared * RECORD_BYTES..present * RECORD_BYTES].iter().all(|&byte| byte == 0);
    ensure!(
        declared <= present && only_padding_follows(),
        "the binary STL header announces {declared} triangles, but the file holds {present}"
    );
    check_triangle_count(declared)?;
    let mut part = Part::default();
    part.vertices.reserve(3 * declared);
    for record in records.chunks_exact(RECORD_BYTES).take(declared) {
        let (floats, _) = record[12..48].as_chunks();
        let value = |index: usize| f64::from(f32::from_le_bytes(floats[index]));
        part.add_face(&[0, 3, 6].map(|at| Point3::new(value(at), value(at + 1), value(at + 2))))?;
    }
    Ok(part)
}

fn is_text(bytes: &[u8]) -> bool {
    let start = text::decode(bytes[..bytes.len().min(1024)].to_vec()).to_lowercase();
    let is_binary = |c: char| c.is_ascii_control() && !c.is_ascii_whitespace();
    start.contains("endloop") || (!start.is_empty() && !start.contains(is_binary))
}

fn parse_text(text: &str) -> Result<Part> {
    let mut part = Part::default();
    let mut corners = Vec::new();
    let mut ended = false;
    for (index, line) in text.lines().enumerate() {
        let mut line = line.split_whitespace();
        let mut in_name = false;
        let mut read_line = || {
            while let Some(word) = line.next() {
                let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
                if is("solid") || is("endsolid") || is("end") {
                    (in_name, ended) = (true, if in_name { ended } else { !is("solid") });
                } else if is("normal") {
                    (in_name, ended) = (false, false);
                } else if is("vertex") && !in_name {
                    corners.push(words::next_numbers::<3>(&mut line)?.into());
                } else if (is("endloop") || is("endfacet") && !corners.is_empty()) && !in_name {
                    ensure!(corners.len() >= 3, "a facet has {} vertices", corners.len());
                    part.add_face(&corners)?;
                    corners.clear();
                }
            }
            Ok(())
        };
        read_line().map_err(|error: Error| error.at_line(index + 1))?;
    }
    ensure!(ended || !part.triangles.is_empty(), "this is not an STL file");
    ensure!(ended && corners.is_empty(), "the file is cut short: it does not end with `endsolid`");
    Ok(part)
}
