//! ROS messages as Jazzy lays them out. CDR goes by the order of the fields, and the planner's
//! readers by their names.

macro_rules! messages {
    ($($(#[$meta:meta])* $name:ident { $($field:ident: $kind:ty),* $(,)? })*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        pub(crate) struct $name { $(pub $field: $kind),* }
    )*};
}

mod calls;
mod common;
mod moveit;

pub(crate) use self::calls::*;
pub(crate) use self::common::*;
pub(crate) use self::moveit::*;
