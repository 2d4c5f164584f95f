//! Proposes an SRDF for a robot that has none.

mod groups;
mod pairs;

use std::fmt;
use std::path::Path;

use self::groups::Limb;
use self::pairs::{Finding, Reason, SAMPLES};
use crate::error::Error;
use crate::model::CollisionModel;

/// An SRDF with groups, and the pairs of links that touch by design. It displays as XML.
///
/// Each pair has a reason, which says whether it was proved or only seen in samples. Loading the
/// file makes all of them the user's word, so they deserve a look. No pair is skipped for never
/// having been seen to touch.
///
/// ```
/// use lra_collision::{CollisionModel, Srdf};
/// use lra_model::Robot;
///
/// let urdf = r#"
///     <robot name="turntable">
///       <link name="base"/> <link name="table"/>
///       <joint name="turn" type="continuous"><parent link="base"/> <child link="table"/></joint>
///     </robot>"#;
/// let srdf = Srdf::propose(&CollisionModel::new(Robot::from_strings(urdf, None)?)?);
/// let robot = Robot::from_strings(urdf, Some(&srdf.to_string()))?;
/// assert_eq!(robot.groups()[0].name, "arm");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Srdf {
    robot: String,
    limbs: Vec<Limb>,
    pairs: Vec<([String; 2], Reason)>,
    warnings: Vec<String>,
}

impl Srdf {
    /// Works from the robot's geometry alone, whatever SRDF it was loaded with. It takes up to a
    /// few seconds, and gives the same answer each time.
    pub fn propose(model: &CollisionModel) -> Self {
        let (robot, limbs) = (model.robot(), groups::find(model.robot()));
        let (mut pairs, mut warnings) = (Vec::new(), Vec::new());
        for Finding { links, reason, touch_at_rest, touch_in } in pairs::survey(model, &limbs) {
            let [a, b] = links.map(|link| robot.links()[link.index()].name.clone());
            match reason {
                Some(reason) => pairs.push(([a, b], reason)),
                None if !touch_at_rest => {}
                None => warnings.push(format!(
                    "links `{a}` and `{b}` touch in the default state, but in only {} of \
                     {SAMPLES} sampled states, so they are still checked",
                    touch_in.len()
                )),
            }
        }
        Self { robot: robot.name().to_owned(), limbs, pairs, warnings }
    }

    /// The names of its groups.
    pub fn groups(&self) -> impl Iterator<Item = &str> {
        let names = self.limbs.iter().map(|limb| (&limb.name, limb.gripper.as_ref()));
        names
            .flat_map(|(arm, gripper)| [Some(arm), gripper.map(|own| &own.name)])
            .flatten()
            .map(String::as_str)
    }

    /// How many pairs it skips.
    pub fn skipped(&self) -> usize {
        self.pairs.len()
    }

    /// How many of those rest on samples alone.
    pub fn sampled(&self) -> usize {
        self.pairs
            .iter()
            .filter(|pair| {
                matches!(pair.1, Reason::Often(_) | Reason::AtRest(_) | Reason::AtRestWithArm(_))
            })
            .count()
    }

    /// The pairs that touch in the default state and are still checked, in words.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes it, atomically.
    pub fn save(&self, file: impl AsRef<Path>) -> Result<(), Error> {
        Ok(lra_model::write_atomically(file, self.to_string())?)
    }
}

const PREFACE: &str = "\
<?xml version=\"1.0\" encoding=\"UTF-8\"?>
<!-- Written by `lra srdf`. A pair that is listed here is never checked for collision: by loading this
     file you vouch for each. Look at those whose reason is sampled, and delete any that could do harm. -->";

impl fmt::Display for Srdf {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{PREFACE}\n<robot name={}>", Quoted(&self.robot))?;
        for Limb { name, base, tip, gripper, .. } in &self.limbs {
            let [name, base, tip] = [name, base, tip].map(|text| Quoted(text));
            writeln!(
                out,
                "  <group name={name}>\n    <chain base_link={base} tip_link={tip}/>\n  </group>"
            )?;
            let Some(gripper) = gripper else { continue };
            let own = Quoted(&gripper.name);
            writeln!(out, "  <group name={own}>")?;
            for joint in &gripper.joints {
                writeln!(out, "    <joint name={}/>", Quoted(joint))?;
            }
            writeln!(out, "  </group>")?;
            writeln!(
                out,
                "  <end_effector name={own} parent_link={tip} group={own} parent_group={name}/>"
            )?;
        }
        for (links, reason) in &self.pairs {
            let [a, b] = links.each_ref().map(|link| Quoted(link));
            writeln!(out, "  <disable_collisions link1={a} link2={b} reason=\"{reason}\"/>")?;
        }
        writeln!(out, "</robot>")
    }
}

/// Text as the value of an XML attribute.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("\"")?;
        for character in self.0.chars() {
            match character {
                '&' => out.write_str("&amp;"),
                '<' => out.write_str("&lt;"),
                '>' => out.write_str("&gt;"),
                '"' => out.write_str("&quot;"),
                // A parser turns these into spaces.
                '\t' | '\n' | '\r' => write!(out, "&#{};", u32::from(character)),
                _ => write!(out, "{character}"),
            }?;
        }
        out.write_str("\"")
    }
}
