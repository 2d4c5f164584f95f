//! The header of `.bt` and `.ot` files.

use lra_input::{Error, Result, ensure, words};

use super::block::Block;
use super::stream::{self, Encoding, Tree};

/// The resolution and the occupied cubes.
pub(super) fn parse(bytes: &[u8]) -> Result<(f64, Vec<Block>)> {
    let is_binary = bytes.starts_with(b"# Octomap OcTree binary file");
    ensure!(
        is_binary || bytes.starts_with(b"# Octomap OcTree file"),
        "this is not an octomap: it does not begin with `# Octomap OcTree`"
    );
    let (mut id, mut size, mut resolution) = (None, None, None);
    let mut rest = bytes;
    for (index, line) in bytes.split_inclusive(|&byte| byte == b'\n').take(10_000).enumerate() {
        rest = &rest[line.len()..];
        let placed = |error: Error| error.at_line(index + 1);
        let line = String::from_utf8_lossy(line);
        let mut line = line.split_whitespace();
        match (line.next(), line.next().unwrap_or_default()) {
            (Some("id"), word) => id = Some(Encoding::new(is_binary, word).map_err(placed)?),
            (Some("size"), word) => size = Some(words::whole_number(word).map_err(placed)?),
            (Some("res"), word) => resolution = Some(words::number(word).map_err(placed)?),
            (Some("data"), _) => {
                let (Some(encoding), Some(size), Some(resolution)) = (id, size, resolution) else {
                    return Err(placed(Error::invalid("the header needs `id`, `size` and `res`")));
                };
                let Tree { cubes, nodes } =
                    if rest.is_empty() { Tree::default() } else { stream::read(rest, encoding)? };
                ensure!(nodes == size, "the header announces {size} nodes, but {nodes} follow");
                return Ok((resolution, cubes));
            }
            _ => {}
        }
    }
    Err(Error::invalid("the header does not end with `data`"))
}
