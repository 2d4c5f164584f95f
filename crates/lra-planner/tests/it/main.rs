//! The planner, as a robot stack uses it.

mod attached;
mod clearance;
mod clouds;
mod edits;
mod files;
mod goals;
mod manners;
mod motions;
mod poses;
mod requests;
mod trajectories;
mod world;
