//! The nodes of a tree, depth first, as files and messages hold them.

use lra_input::{Error, Result, ensure, limits, words};

use super::block::Block;

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    /// Two bits for each child of an inner node: unknown, free, occupied, or an inner node too.
    Binary,
    /// For each node its log-odds, so many more bytes, and a bit for each child that it has.
    Full { more_bytes: usize },
}

impl Encoding {
    pub(super) fn new(is_binary: bool, id: &str) -> Result<Self> {
        match id {
            _ if is_binary => Ok(Self::Binary),
            // Early files have a number for the kind of tree.
            "OcTree" | "OcTreeStamped" | "1" => Ok(Self::Full { more_bytes: 0 }),
            "ColorOcTree" => Ok(Self::Full { more_bytes: 3 }),
            _ => {
                Err(words::unknown("kind of tree", id, ["OcTree", "ColorOcTree", "OcTreeStamped"]))
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Tree {
    pub(super) cubes: Vec<Block>,
    pub(super) nodes: usize,
}

pub(super) fn read(data: &[u8], encoding: Encoding) -> Result<Tree> {
    let mut reader = Reader { rest: data, tree: Tree { cubes: Vec::new(), nodes: 1 } };
    let read = match encoding {
        // A root without children says nothing of itself, and OctoMap takes it as occupied.
        Encoding::Binary if data.starts_with(&[0, 0]) => {
            reader.take(2).and_then(|_| reader.occupy(Block::ROOT))
        }
        Encoding::Binary => reader.binary(Block::ROOT),
        Encoding::Full { more_bytes } => reader.full(Block::ROOT, more_bytes),
    };
    let at = data.len() - reader.rest.len();
    read.map_err(|error| error.within(format_args!("byte {at} of the tree")))?;
    ensure!(
        matches!(reader.rest, b"" | b"\n" | b"\r\n"),
        "the tree ends after {at} of its {} bytes",
        data.len()
    );
    Ok(reader.tree)
}

struct Reader<'a> {
    rest: &'a [u8],
    tree: Tree,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(|| Error::invalid("the data is cut short"))
    }

    fn child(&mut self, parent: Block, index: u32) -> Result<Block> {
        self.tree.nodes += 1;
        parent.child(index).ok_or_else(|| Error::invalid("the tree is deeper than 16 levels"))
    }

    fn occupy(&mut self, cube: Block) -> Result<()> {
        if self.tree.cubes.len() == limits::CUBES {
            return Err(Error::too_large("occupied cubes in an octomap", limits::CUBES));
        }
        self.tree.cubes.push(cube);
        Ok(())
    }

    fn binary(&mut self, cube: Block) -> Result<()> {
        let children = self.take(2).map(|bytes| u16::from_le_bytes([bytes[0], bytes[1]]))?;
        for index in 0..8 {
            let state = children >> (2 * index) & 0b11;
            if state != 0 {
                let child = self.child(cube, index)?;
                match state {
                    0b10 => self.occupy(child)?,
                    0b11 => self.binary(child)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn full(&mut self, cube: Block, more_bytes: usize) -> Result<()> {
        let node = self.take(5 + more_bytes)?;
        let log_odds = f32::from_le_bytes([node[0], node[1], node[2], node[3]]);
        let children = node[4 + more_bytes];
        if children == 0 {
            ensure!(!log_odds.is_nan(), "the occupancy of a leaf is not a number");
            // OctoMap's threshold, which is not stored: a chance of one half.
            return if log_odds >= 0.0 { self.occupy(cube) } else { Ok(()) };
        }
        (0..8).filter(|index| children >> index & 1 == 1).try_for_each(|index| {
            self.child(cube, index).and_then(|child| self.full(child, more_bytes))
        })
    }
}
