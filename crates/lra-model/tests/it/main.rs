//! Reads files as users have them.

mod clouds;
mod limits;
mod meshes;
mod messages;
mod moveit;
mod octomaps;
mod ordinary;
mod packages;
mod requests;
mod robots;
mod scenes;
mod shared;
mod stored;
mod support;
mod xacro;
