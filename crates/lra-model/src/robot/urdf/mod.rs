//! Reads a URDF, in four steps.
//!
//! 1. `normalise` rewrites the file as the strict URDF that `urdf-rs` takes, keeping the fields
//!    that the ledger honours, and refuses what that crate would misread.
//! 2. `urdf-rs` parses it. A caller that holds a [`urdf_rs::Robot`] starts after this step.
//! 3. `convert` checks each link and joint, and reads the collision meshes.
//! 4. `tree` connects them.

mod convert;
mod normalise;
mod place;
mod tree;

use self::place::Places;
use super::draft::Draft;
use crate::resolver::Resolver;
use crate::xml::Element;
use crate::{Error, Result, limits};

pub(super) fn read(root: Element, resolver: &Resolver, hard_limits: bool) -> Result<Draft> {
    check_counts(root.children("link").count(), root.children("joint").count())?;
    let (urdf, places, warnings) = normalise::parse(root)?;
    convert::robot(&urdf, &places, resolver, hard_limits, warnings)
}

pub(super) fn adopt(
    urdf: &urdf_rs::Robot,
    resolver: &Resolver,
    hard_limits: bool,
) -> Result<Draft> {
    check_counts(urdf.links.len(), urdf.joints.len())?;
    convert::robot(urdf, &Places::default(), resolver, hard_limits, Vec::new())
}

fn check_counts(links: usize, joints: usize) -> Result<()> {
    if joints.max(links / 2) > limits::JOINTS {
        return Err(Error::too_large("joints in a robot", limits::JOINTS));
    }
    Ok(())
}
