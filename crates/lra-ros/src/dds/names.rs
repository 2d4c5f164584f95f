//! ROS names, and what DDS calls them.

use anyhow::{Result, bail, ensure};

/// The node's name and namespace, and its remappings.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    pub node: String,
    /// Empty, or with a slash before each part.
    pub namespace: String,
    remaps: Vec<(String, String)>,
}

impl Names {
    /// Reads what follows `--ros-args`.
    pub(crate) fn from_ros_args(arguments: &[String]) -> Result<Self> {
        let mut names =
            Self { node: "move_group".into(), namespace: String::new(), remaps: vec![] };
        let mut arguments = arguments.iter();
        while let Some(flag) = arguments.next() {
            match flag.as_str() {
                "--ros-args" | "--" => continue,
                "-r" | "--remap" => {}
                _ => bail!(
                    "of --ros-args only -r is read, not `{flag}`; see --help for the settings"
                ),
            }
            let Some((from, to)) = arguments.next().and_then(|rule| rule.split_once(":=")) else {
                bail!("{flag} needs a rule, as in joint_states:=/arm/joint_states");
            };
            match from {
                "__ns" if to == "/" => names.namespace.clear(),
                "__ns" => names.namespace = format!("/{}", checked(to)?.trim_start_matches('/')),
                "__node" | "__name" => names.node = checked(to)?.to_owned(),
                _ => names.remaps.push((checked(from)?.to_owned(), checked(to)?.to_owned())),
            }
        }
        Ok(names)
    }

    /// The full name, after remapping.
    pub(crate) fn resolve(&self, name: &str) -> String {
        let full = |name: &str| match name.starts_with('/') {
            true => name.to_owned(),
            false => format!("{}/{name}", self.namespace),
        };
        let name = full(name);
        self.remaps.iter().find(|rule| full(&rule.0) == name).map_or(name, |rule| full(&rule.1))
    }
}

/// Fails unless this is a name of a topic, a service or an action.
pub(crate) fn checked(name: &str) -> Result<&str> {
    let is_word = |part: &str| {
        part.starts_with(|first: char| !first.is_ascii_digit())
            && part.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
    };
    let mut parts = name.strip_prefix('/').unwrap_or(name).split('/');
    ensure!(parts.all(is_word), "`{name}` is not a ROS name");
    Ok(name)
}

/// What DDS calls a type such as `std_msgs/msg/String`.
pub(super) fn dds_type(name: &str) -> String {
    let (package, last) = name.rsplit_once('/').unwrap_or(("", name));
    format!("{}::dds_::{last}_", package.replace('/', "::"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(line: &str) -> Result<Names> {
        Names::from_ros_args(&line.split(' ').map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn names_are_relative_to_the_namespace_and_remapped() {
        let names = names("--ros-args -r __ns:=/left -r joint_states:=/all").unwrap();
        assert_eq!(names.resolve("move_action"), "/left/move_action");
        assert_eq!(names.resolve("joint_states"), "/all");
        assert_eq!(names.resolve("/tf"), "/tf");
    }

    #[test]
    fn what_would_be_ignored_is_refused() {
        for line in ["--params-file a.yaml", "-r", "-r a:=b//c", "-r __ns:=9"] {
            assert!(names(line).is_err(), "{line}");
        }
    }
}
