//! The version that paths, plans and trajectories carry in their files.

use serde::{Deserialize, Serialize};

/// The version of the format of paths and plans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(crate) struct Version;

impl From<Version> for u32 {
    fn from(Version: Version) -> Self {
        1
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        let newer = || format!("this file has version {version}, and this release reads version 1");
        (version == u32::from(Self)).then_some(Self).ok_or_else(newer)
    }
}
