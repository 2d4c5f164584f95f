use crate::fields::audit::{assert_complete, assert_fates};
use crate::fields::srdf::TABLES;
use crate::{LinkId, RobotBuilder};

/// What srdfdom's `model.cpp` asks for.
const PUBLISHED: &str = "
        robot: name virtual_joint group group_state end_effector link_sphere_approximation
        robot: disable_default_collisions enable_collisions disable_collisions passive_joint
        robot: joint_property
        virtual_joint: name child_link parent_frame type
        group: name link joint chain group
        group/link: name
        group/joint: name
        group/chain: base_link tip_link
        group/group: name
        group_state: name group joint
        group_state/joint: name value
        end_effector: name group parent_link parent_group
        disable_default_collisions: link
        enable_collisions: link1 link2 reason
        disable_collisions: link1 link2 reason
        passive_joint: name";

const SAMPLE: &str = r#"<robot name="arm">
        <virtual_joint name="stand" type="planar" parent_frame="map" child_link="base"/>
        <group name="arm"><chain base_link="base" tip_link="boom"/></group>
        <group name="hand"><link name="left"/></group>
        <group name="both"><joint name="wrist"/><group name="hand"/></group>
        <group_state name="up" group="arm"><joint name="lift" value="0.5"/></group_state>
        <end_effector name="tool" group="hand" parent_link="palm" parent_group="arm"/>
        <disable_default_collisions link="palm"/>
        <enable_collisions link1="palm" link2="left" reason="Thin"/>
        <disable_collisions link1="base" link2="boom" reason="Never"/>
        <passive_joint name="finger"/>
        </robot>"#;

#[test]
fn each_published_field_is_listed() {
    assert_complete(TABLES, PUBLISHED);
}

#[test]
fn each_field_meets_its_fate() {
    let probes = [
        ("robot.name", "name=\"arm\"", "name=\"other\""),
        ("robot.virtual_joint virtual_joint.name", "stand", "cart"),
        ("virtual_joint.type", "planar", "floating"),
        ("virtual_joint.parent_frame", "map", "odom"),
        ("virtual_joint.child_link", "child_link=\"base\"", "child_link=\"boom\""),
        ("robot.group group.name", "both", "all"),
        ("group.link group/link.name", "name=\"left\"", "name=\"boom\""),
        ("group.joint group/joint.name", "wrist", "lift"),
        ("group.chain group/chain.base_link", "base_link=\"base\"", "base_link=\"carriage\""),
        ("group/chain.tip_link", "tip_link=\"boom\"", "tip_link=\"carriage\""),
        ("group.group group/group.name", "name=\"hand\"/>", "name=\"arm\"/>"),
        ("robot.group_state group_state.name", "\"up\"", "\"high\""),
        ("group_state.group", "group=\"arm\"", "group=\"both\""),
        ("group_state.joint group_state/joint.name", "lift", "shoulder"),
        ("group_state/joint.value", "0.5", "0.6"),
        ("end_effector.name", "tool", "claw"),
        ("end_effector.group", "group=\"hand\"", "group=\"arm\""),
        (
            "robot.end_effector end_effector.parent_link",
            "parent_link=\"palm\"",
            "parent_link=\"left\"",
        ),
        ("end_effector.parent_group", "parent_group=\"arm\"", ""),
        (
            "robot.disable_default_collisions disable_default_collisions.link",
            " link=\"palm\"",
            " link=\"left\"",
        ),
        ("robot.enable_collisions enable_collisions.link1", "link1=\"palm\"", "link1=\"base\""),
        ("enable_collisions.link2", "link2=\"left\"", "link2=\"right\""),
        ("enable_collisions.reason", "Thin", "Thick"),
        ("robot.disable_collisions disable_collisions.link1", "link1=\"base\"", "link1=\"left\""),
        ("disable_collisions.link2", "link2=\"boom\"", "link2=\"left\""),
        ("disable_collisions.reason", "Never", "Adjacent"),
        ("robot.passive_joint passive_joint.name", "finger", "wrist"),
        (
            "robot.link_sphere_approximation robot.joint_property",
            "</robot>",
            r#"<link_sphere_approximation link="boom"><sphere center="0 0 0" radius="0"/></link_sphere_approximation>
                <joint_property joint_name="stand" property_name="motion_model" value="diff_drive"/></robot>"#,
        ),
    ];
    let arm = RobotBuilder::from_text(include_str!("../../../tests/data/arm.urdf"))
        .base_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data"));
    assert_fates(TABLES, SAMPLE, &probes, |text| {
        let robot = arm.clone().srdf(text).build()?;
        let links = || (0..robot.links().len()).map(LinkId::new);
        let pairs = links().flat_map(|a| links().map(move |b| (a, b)));
        let disabled: Vec<_> = pairs.filter(|&(a, b)| robot.is_collision_disabled(a, b)).collect();
        let (groups, states) = (robot.groups().to_vec(), robot.named_states().to_vec());
        Ok((groups, states, disabled, robot.variables().to_vec(), robot.virtual_joint().cloned()))
    });
}
