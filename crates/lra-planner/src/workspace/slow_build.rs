//! The warning that an unoptimised build gives once.

use std::sync::atomic::{AtomicBool, Ordering};

const WARNING: &str = "this is a debug build of LRA, which plans many times slower than it can: \
    build with `--release`, or add `opt-level = 3` and `debug-assertions = false` under \
    `[profile.dev.package.\"*\"]` in your workspace's Cargo.toml";

/// The warning, if this build deserves it and this process has not had it yet.
pub(super) fn warning() -> Option<String> {
    static GIVEN: AtomicBool = AtomicBool::new(false);
    first_warning(lra_collision::IS_OPTIMISED, &GIVEN)
}

fn first_warning(is_optimised: bool, given: &AtomicBool) -> Option<String> {
    (!is_optimised && !given.swap(true, Ordering::Relaxed)).then(|| {
        tracing::warn!("{WARNING}");
        WARNING.to_owned()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_build_is_warned_and_only_once() {
        let given = AtomicBool::new(false);
        assert_eq!(first_warning(true, &given), None);
        assert!(first_warning(false, &given).unwrap().contains("debug-assertions = false"));
        assert_eq!(first_warning(false, &given), None);
    }

    #[test]
    fn this_workspace_is_not_a_slow_build() {
        assert_eq!(warning(), None);
    }
}
