//! A part's tree of spheres against one obstacle or one other part, in that one's frame.

use fearless_simd::{f32x8, prelude::*};

use crate::lanes::{Mask, Poses, Vectors};
use crate::math::narrow;
use crate::mounts::Mount;
use crate::solid::{BoxTree, Cell, CloudSolid, DEEPEST, MeshSolid, Span};
use crate::spheres::Sphere;

/// What the spheres say of each lane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Finding {
    /// The lanes asked about, less those that a [`Self::stop`] makes moot.
    pub lanes: Mask,
    /// Not proved free.
    pub open: Mask,
    /// Enclosing spheres overlap at the middle, so shorter stretches will not prove it either.
    pub touching: Mask,
    pub stop: Option<Stop>,
    /// The lanes in which spheres that touch are a stop.
    enough: Mask,
    /// The lanes that may still be asked about after one.
    kept: Mask,
    /// The sphere that is being tested.
    sphere: u32,
    /// Tests made.
    pub tests: u32,
}

/// A lane in which the motion will not be proved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    pub lane: u8,
    /// Whether it is proved blocked at the middle.
    pub is_hit: bool,
    /// The moving part's sphere that showed it, if any did.
    pub sphere: Option<u32>,
}

/// What to add to a sphere's radius for each of the findings.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    pub open: f32,
    pub touching: f32,
    pub hit: f32,
}

impl Margins {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn around(self, sphere: &Sphere) -> Self {
        let (open, touching) = (self.open + sphere.outer, self.touching + sphere.outer);
        Self { open, touching, hit: self.hit + sphere.inner }
    }
}

/// One sphere on its way: its centre goes from `centre - step` to `centre + step`.
pub(super) struct Probe<S: Simd> {
    centre: Vectors<S>,
    step: Vectors<S>,
    radii: Margins,
}

/// How far a probe is from a convex set, along a vector `e` from the set's nearest point to the
/// probe's centre.
pub(super) struct Gap<S: Simd> {
    /// `|e|²`
    square: f32x8<S>,
    /// `|e|` times the least distance along `e` between the set and the centre's whole way.
    least: f32x8<S>,
}

impl<S: Simd> Gap<S> {
    /// For a centre that goes by `step` either way.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(e: Vectors<S>, step: Vectors<S>) -> Self {
        let square = e.dot(e);
        Self { square, least: square - e.dot(step).abs() }
    }

    /// The lanes in which it is not proved to stay farther than `radius`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(&self, radius: f32) -> Mask {
        !(self.least * self.least.abs()).simd_gt(self.square * (radius * radius)).to_bitmask()
            as Mask
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn within(&self, radius: f32) -> Mask {
        self.square.simd_lt(radius * radius.abs()).to_bitmask() as Mask
    }
}

impl<S: Simd> Probe<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gap(&self, e: Vectors<S>) -> Gap<S> {
        Gap::new(e, self.step)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn offset(&self, point: [f32; 3]) -> Vectors<S> {
        self.centre - Vectors::splat(self.centre.x.simd, point)
    }
}

impl Finding {
    /// Nothing yet of these `lanes`. Spheres that touch are a stop unless the pair `is_tight`. The
    /// first stop ends the search, unless it `seeks_first`.
    pub(super) fn new(lanes: Mask, is_tight: bool, seeks_first: bool) -> Self {
        let all_if = |is_so: bool| if is_so { Mask::MAX } else { 0 };
        Self { lanes, enough: all_if(!is_tight), kept: all_if(seeks_first), ..Self::default() }
    }

    /// Whether something inside a set at this gap could add to what is known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wants<S: Simd>(&mut self, gap: &Gap<S>, radii: Margins) -> bool {
        self.tests += 1;
        (gap.open(radii.open) & !self.open | gap.within(radii.touching) & !self.touching)
            & self.lanes
            != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record<S: Simd>(&mut self, gap: &Gap<S>, radii: Margins) {
        self.tests += 1;
        let open = gap.open(radii.open) & self.lanes;
        if open != 0 {
            let (touching, hit) =
                (gap.within(radii.touching) & self.lanes, gap.within(radii.hit) & self.lanes);
            (self.open, self.touching) = (self.open | open, self.touching | touching);
            let stops = hit | touching & self.enough;
            if stops != 0 {
                let lane = stops.trailing_zeros() as u8;
                self.stop =
                    Some(Stop { lane, is_hit: hit >> lane & 1 == 1, sphere: Some(self.sphere) });
                self.lanes &= ((1 << lane) - 1) & self.kept;
            }
        }
    }
}

/// What a tree of spheres is tested against.
pub(super) trait Target {
    /// For a leaf sphere, records what it meets. For any other, says whether to look inside it.
    fn meet<S: Simd>(&self, probe: &Probe<S>, is_leaf: bool, finding: &mut Finding) -> bool;
}

/// Adds to a finding, from the sphere at `index` on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn descend<S: Simd>(
    spheres: &[Sphere],
    poses: &Poses<S>,
    target: &impl Target,
    margins: Margins,
    (mut finding, mut index): (Finding, usize),
) -> Finding {
    while let Some(sphere) = spheres.get(index) {
        let centre = poses.point(sphere.centre);
        let probe = Probe { centre, step: poses.step(centre), radii: margins.around(sphere) };
        (finding.sphere, index) = (index as u32, index + 1);
        if !target.meet(&probe, sphere.skip as usize == index, &mut finding) {
            index = sphere.skip as usize;
        }
        if finding.lanes == 0 {
            break;
        }
    }
    finding
}

/// A centred box or, if `round`, the cylinder along z in it.
pub(super) struct Primitive {
    pub half: [f32; 3],
    pub round: bool,
}

impl Target for Primitive {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn meet<S: Simd>(&self, probe: &Probe<S>, is_leaf: bool, finding: &mut Finding) -> bool {
        let mut e = probe.centre.beyond(self.half);
        if self.round {
            let Vectors { x, y, .. } = probe.centre;
            let radial = x.mul_add(x, y * y).sqrt();
            let share = (radial - self.half[0]).max(0.0) / radial.max(1e-20);
            (e.x, e.y) = (x * share, y * share);
        }
        let gap = probe.gap(e);
        if is_leaf {
            finding.record(&gap, probe.radii);
        }
        !is_leaf && finding.wants(&gap, probe.radii)
    }
}

impl Target for Mount {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn meet<S: Simd>(&self, probe: &Probe<S>, is_leaf: bool, finding: &mut Finding) -> bool {
        let Cell { centre, half } = self.cell;
        if !finding.wants(&probe.gap(probe.offset(centre).beyond(half)), probe.radii) {
            return false;
        }
        let mut index = 0;
        while let Some(sphere) = self.spheres.get(index) {
            let (gap, radii) = (probe.gap(probe.offset(sphere.centre)), probe.radii.around(sphere));
            index += 1;
            let is_last = sphere.skip as usize == index;
            if is_leaf && is_last {
                finding.record(&gap, radii);
            } else if !finding.wants(&gap, radii) {
                index = sphere.skip as usize;
            } else if !is_leaf && (is_last || sphere.outer <= probe.radii.touching) {
                return true;
            }
        }
        false
    }
}

/// Triangles or points under a tree of boxes.
pub(super) enum Elements<'a> {
    Mesh(&'a MeshSolid),
    Cloud(&'a CloudSolid),
}

impl Target for Elements<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn meet<S: Simd>(&self, probe: &Probe<S>, is_leaf: bool, finding: &mut Finding) -> bool {
        let tree: &BoxTree = match self {
            Self::Mesh(mesh) => &mesh.tree,
            Self::Cloud(cloud) => &cloud.tree,
        };
        let (mut stack, mut height): ([Span; DEEPEST + 2], _) = ([tree.root(); _], 1);
        while height > 0 && finding.lanes != 0 {
            height -= 1;
            let (span, cell) = (stack[height], tree.cell(stack[height]));
            if !finding.wants(&probe.gap(probe.offset(cell.centre).beyond(cell.half)), probe.radii)
            {
                continue;
            }
            let size = cell.half[0].max(cell.half[1]).max(cell.half[2]);
            if !is_leaf && (tree.is_leaf(span) || size <= probe.radii.touching) {
                return true;
            }
            if !tree.is_leaf(span) {
                [stack[height], stack[height + 1]] = tree.halves(span);
                height += 2;
                continue;
            }
            for element in span.range() {
                let gap = match self {
                    Self::Mesh(mesh) => triangle_gap(probe, mesh.corners(element).map(narrow)),
                    Self::Cloud(cloud) => probe.gap(probe.offset(narrow(cloud.points[element]))),
                };
                finding.record(&gap, probe.radii);
            }
        }
        false
    }
}

/// Takes the shortest vector that it finds to a point of the triangle. The least distance along
/// that vector comes from the corners, so a poor choice can only make it smaller.
#[cfg_attr(not(debug_assertions), inline(always))]
fn triangle_gap<S: Simd>(probe: &Probe<S>, corners: [[f32; 3]; 3]) -> Gap<S> {
    let simd = probe.centre.x.simd;
    let [a, b, c] = corners.map(parry3d_f64::glamx::Vec3::from_array);
    let offsets = [probe.offset(corners[0]), probe.offset(corners[1]), probe.offset(corners[2])];
    let sides = [b - a, c - b, a - c];
    let mut e = offsets[0];
    for (side, offset) in sides.into_iter().zip(offsets) {
        let (along, scale) = (Vectors::splat(simd, side.into()), side.length_squared().max(1e-30));
        let share = (offset.dot(along) * scale.recip()).max(0.0).min(1.0);
        let other = along.mul_add(-share, offset);
        e = Vectors::select(other.dot(other).simd_lt(e.dot(e)), other, e);
    }
    let normal = sides[0].cross(sides[1]);
    let scale = normal.length_squared().max(1e-30).recip();
    let u = offsets[0].dot(Vectors::splat(simd, (sides[2].cross(normal) * -scale).into()));
    let v = offsets[0].dot(Vectors::splat(simd, (normal.cross(sides[0]) * scale).into()));
    let over_face = u.simd_ge(0.0) & v.simd_ge(0.0) & (u + v).simd_le(1.0);
    let other = Vectors::splat(simd, sides[2].into()).mul_add(v, offsets[0]);
    let other = Vectors::splat(simd, sides[0].into()).mul_add(-u, other);
    e = Vectors::select(over_face & other.dot(other).simd_lt(e.dot(e)), other, e);
    let least = e.dot(offsets[0]).min(e.dot(offsets[1])).min(e.dot(offsets[2]));
    Gap { square: e.dot(e), least: least - e.dot(probe.step).abs() }
}
