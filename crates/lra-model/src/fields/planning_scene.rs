//! `moveit_msgs/PlanningScene` and the messages inside it.

use super::{Table, harmless, honoured, refused};

#[cfg(test)]
pub(super) const TABLES: &[&Table] = &[&LINK_PADDING, &OCTOMAP];

pub(crate) const LINK_PADDING: Table = Table::closed(
    "LinkPadding",
    &[
        honoured("link_name", "the link, and all that is attached to it"),
        honoured("padding", "the distance that it keeps from obstacles"),
    ],
);

pub(crate) const OCTOMAP: Table = Table::closed(
    "Octomap",
    &[
        harmless("header", "an empty map holds no obstacle"),
        harmless("binary", "an empty map holds no obstacle"),
        harmless("id", "an empty map holds no obstacle"),
        harmless("resolution", "an empty map holds no obstacle"),
        refused("data", "an octomap is not supported; use a point cloud"),
    ],
);

#[cfg(test)]
mod tests {
    use super::TABLES;
    use crate::fields::audit::{assert_complete, assert_fates};
    use crate::{Robot, SceneFile};

    #[test]
    fn each_published_field_is_listed() {
        let published = "LinkPadding: link_name padding
                         Octomap: header binary id resolution data";
        assert_complete(TABLES, published);
    }

    #[test]
    fn each_field_meets_its_fate() {
        let robot =
            Robot::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/arm.urdf")).unwrap();
        let [first, second] = [0, 1].map(|link| format!("name: {}", robot.links()[link].name));
        let sample = format!(
            "link_padding: [{{link_{first}, padding: 0.1}}]\n\
             world: {{octomap: {{octomap: {{data: []}}}}}}"
        );
        let probes = [
            ("LinkPadding.link_name", first.as_str(), second.as_str()),
            ("LinkPadding.padding", "0.1", "0.2"),
            (
                "Octomap.header Octomap.binary Octomap.id Octomap.resolution",
                "data: []",
                "header: {}, binary: true, id: OcTree, resolution: 0.1",
            ),
            ("Octomap.data", "data: []", "data: [1]"),
        ];
        assert_fates(TABLES, &sample, &probes, |text| text.parse::<SceneFile>()?.scene(&robot));
    }
}
