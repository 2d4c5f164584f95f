//! How triangles meet along their edges.

/// One side of a triangle: its lower and higher end, and whether it is walked upward.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Side {
    pub ends: [u32; 2],
    pub is_upward: bool,
    pub triangle: u32,
}

/// The sides of all the triangles, sorted so that those along one edge are together.
pub(super) fn sides(triangles: &[[u32; 3]]) -> Vec<Side> {
    let of = |(&[a, b, c], triangle): (&[u32; 3], u32)| {
        let walked = [(a, b), (b, c), (c, a)].into_iter().filter(|(from, to)| from != to);
        walked.map(move |(from, to)| Side {
            ends: [from.min(to), from.max(to)],
            is_upward: from < to,
            triangle,
        })
    };
    let mut sides: Vec<_> = triangles.iter().zip(0..).flat_map(of).collect();
    sides.sort_unstable_by_key(|side| u64::from(side.ends[0]) << 32 | u64::from(side.ends[1]));
    sides
}

/// Which triangles come off when any that has an edge to itself is taken away, again and again.
/// That leaves nothing of an open surface, and takes the fins off a closed one.
pub(super) fn peeled(sides: &[Side], triangles: usize) -> Vec<bool> {
    let edges: Vec<&[Side]> = sides.chunk_by(|a, b| a.ends == b.ends).collect();
    let mut uses: Vec<usize> = edges.iter().map(|edge| edge.len()).collect();
    let mut free: Vec<usize> = (0..edges.len()).filter(|&edge| uses[edge] == 1).collect();
    let mut is_peeled = vec![false; triangles];
    if free.is_empty() {
        return is_peeled;
    }
    let mut edges_of = vec![([0_u32; 3], 0_u8); triangles];
    for (edge, index) in edges.iter().zip(0..) {
        for side in *edge {
            let (own, count) = &mut edges_of[side.triangle as usize];
            own[usize::from(*count)] = index;
            *count += 1;
        }
    }
    while let Some(edge) = free.pop() {
        let Some(side) = edges[edge].iter().find(|side| !is_peeled[side.triangle as usize]) else {
            continue;
        };
        is_peeled[side.triangle as usize] = true;
        let (own, count) = edges_of[side.triangle as usize];
        for &edge in &own[..count.into()] {
            uses[edge as usize] -= 1;
            free.extend((uses[edge as usize] == 1).then_some(edge as usize));
        }
    }
    is_peeled
}
