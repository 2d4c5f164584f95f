//! Finds the surfaces that close by themselves, though they may share edges with others.

use super::peel::Side;

/// A *patch* is a set of triangles joined by edges that border no third one. For each triangle:
/// its patch, named by one of its triangles, if that is closed and can be wound one way; and
/// whether the triangle must be turned over for that.
pub(super) fn closed(sides: &[Side], triangles: usize) -> (Vec<Option<u32>>, Vec<bool>) {
    let edges = || sides.chunk_by(|a, b| a.ends == b.ends);
    // Each triangle's neighbours, and whether each is wound against it.
    let mut neighbours = vec![([(0, false); 3], 0_u8); triangles];
    for edge in edges() {
        let [a, b] = edge else { continue };
        for (own, other) in [(a, b), (b, a)] {
            let (list, count) = &mut neighbours[own.triangle as usize];
            list[usize::from(*count)] = (other.triangle, a.is_upward == b.is_upward);
            *count += 1;
        }
    }
    let (mut patch_of, mut is_turned) = (vec![None; triangles], vec![false; triangles]);
    let mut stack = Vec::new();
    for first in sides.iter().map(|side| side.triangle) {
        if patch_of[first as usize].is_none() {
            patch_of[first as usize] = Some(first);
            stack.push(first as usize);
        }
        while let Some(triangle) = stack.pop() {
            let (list, count) = &neighbours[triangle];
            for &(other, is_against) in &list[..usize::from(*count)] {
                let other = other as usize;
                if patch_of[other].is_none() {
                    (patch_of[other], is_turned[other]) =
                        (Some(first), is_turned[triangle] != is_against);
                    stack.push(other);
                }
            }
        }
    }
    let (mut is_closed, mut walks) = (vec![true; triangles], Vec::new());
    for edge in edges() {
        walks.clear();
        walks.extend(edge.iter().filter_map(|side| {
            let triangle = side.triangle as usize;
            Some((patch_of[triangle]?, side.is_upward != is_turned[triangle]))
        }));
        walks.sort_unstable();
        for own in walks.chunk_by(|a, b| a.0 == b.0) {
            is_closed[own[0].0 as usize] &=
                2 * own.iter().filter(|walk| walk.1).count() == own.len();
        }
    }
    for (patch, is_turned) in patch_of.iter_mut().zip(&mut is_turned) {
        *patch = patch.filter(|&patch| is_closed[patch as usize]);
        *is_turned &= patch.is_some();
    }
    (patch_of, is_turned)
}
