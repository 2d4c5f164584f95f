//! Two parts of the robot that may meet.

use std::sync::{Arc, OnceLock};

use crate::chart::Chart;
use crate::exact::Sides;
use crate::part::Part;
use crate::skeleton::{Lever, Skeleton};

/// Two parts that are checked against each other, by their places in a list of parts.
#[derive(Debug)]
pub(crate) struct PartPair {
    pub moving: usize,
    /// The part from whose frame the other is watched.
    pub fixed: usize,
    pub chart: Option<Box<Chart>>,
    levers: OnceLock<Vec<Lever>>,
}

impl PartPair {
    pub(crate) fn new(moving: usize, fixed: usize) -> Arc<Self> {
        Self::charted(moving, fixed, None)
    }

    pub(crate) fn charted(moving: usize, fixed: usize, chart: Option<Chart>) -> Arc<Self> {
        Arc::new(Self { moving, fixed, chart: chart.map(Box::new), levers: OnceLock::new() })
    }

    pub(crate) fn sides<'a>(&self, parts: &'a [Arc<Part>]) -> Sides<'a> {
        let (moving, fixed) = (&parts[self.moving], &parts[self.fixed]);
        Sides { moving, fixed: &fixed.pieces, fixed_frame: fixed.frame, margin: 0.0 }
    }

    /// The joints between the two. Most pairs never come near enough to need them.
    pub(crate) fn levers(&self, skeleton: &Skeleton, parts: &[Arc<Part>]) -> &[Lever] {
        self.levers.get_or_init(|| {
            let (moving, mut levers) = (&parts[self.moving], Vec::new());
            skeleton.levers(moving.frame, parts[self.fixed].frame, moving.ball, &mut levers);
            levers
        })
    }
}
