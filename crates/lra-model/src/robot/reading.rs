//! The options for reading a robot, and the reading of each of its texts.

use std::path::{Path, PathBuf};

use super::draft::Draft;
use super::{joint_limits, srdf, urdf};
use crate::resolver::Resolver;
use crate::xml::{self, Element};
use crate::yaml::Document;
use crate::{Error, Result, xacro};

#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) struct Options {
    pub(super) package_dirs: Vec<PathBuf>,
    pub(super) xacro_args: Vec<(String, String)>,
    #[serde(default)]
    pub(super) hard_limits: bool,
}

impl Options {
    /// Finds what `file` names, or a text that came from no file. Pass on its warnings.
    pub(super) fn resolver(&self, file: Option<&Path>) -> Resolver {
        Resolver::new(file, &self.package_dirs).guessing()
    }

    pub(super) fn urdf(
        &self,
        text: &str,
        file: Option<&Path>,
        resolver: &Resolver,
    ) -> Result<Draft> {
        self.read(text, file, resolver, |root| urdf::read(root, resolver, self.hard_limits))
    }

    pub(super) fn srdf(
        &self,
        text: &str,
        file: Option<&Path>,
        resolver: &Resolver,
        draft: Draft,
    ) -> Result<Draft> {
        let Draft { robot, limits } = draft;
        self.read(text, file, resolver, |root| {
            Ok(Draft { robot: srdf::apply(root, robot)?, limits })
        })
    }

    pub(super) fn joint_limits(&self, text: String, draft: &mut Draft) -> Result<()> {
        joint_limits::apply(
            Document::parse(text)?.root(),
            draft,
            &self.xacro_args,
            self.hard_limits,
        )
    }

    /// Hands the `<robot>` element of a text to `interpret`, after expanding it if it is xacro.
    fn read(
        &self,
        text: &str,
        file: Option<&Path>,
        resolver: &Resolver,
        interpret: impl FnOnce(Element) -> Result<Draft>,
    ) -> Result<Draft> {
        let parse = |text: &str| interpret(Element::root(&xml::parse(text)?, "robot")?);
        let read = || {
            let text = xml::repair(text)?;
            if !xacro::is_xacro(&text, file) {
                return parse(&text);
            }
            let expansion = xacro::expand(&text, file, resolver, &self.xacro_args)?;
            let mut draft = parse(&expansion.text).map_err(|error| expansion.trace(error))?;
            draft.robot.0.warnings.extend(expansion.warnings);
            Ok(draft)
        };
        read().map_err(|error: Error| error.in_file(file))
    }
}
