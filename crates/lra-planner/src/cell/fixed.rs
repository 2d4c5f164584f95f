//! The paper's fixed roadmap, kept from query to query.

use lra_roadmap::DiscRoadmap;

use super::memory::Memory;
use crate::clock::Clock;
use crate::error::Error;

/// The number of vertices, the radius and the seed.
pub(crate) type FixedKey = (usize, f64, u64);

/// The paper's roadmap, built unless `kept` already holds it.
pub(crate) fn fixed_roadmap<'a>(
    kept: &'a mut Option<(FixedKey, DiscRoadmap)>,
    key: FixedKey,
    memory: &Memory,
    clock: &Clock,
) -> Result<&'a DiscRoadmap, Error> {
    let space = memory.roadmap.space();
    let entry = match kept.take().filter(|(old, roadmap)| *old == key && roadmap.space() == space) {
        Some(entry) => entry,
        None => {
            let (vertices, radius, seed) = key;
            let is_interrupted = || clock.may_go_on().is_err();
            let built = DiscRoadmap::build(space.clone(), vertices, radius, seed, is_interrupted)?;
            (key, built.ok_or_else(|| clock.why_unknown())?)
        }
    };
    Ok(&kept.insert(entry).1)
}
