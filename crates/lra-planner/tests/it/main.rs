//! The planner, as a robot stack uses it.

mod attached;
mod cell;
mod clearance;
mod clouds;
mod constraints;
mod edits;
mod files;
mod goals;
mod lines;
mod manners;
mod measure;
mod motions;
mod poses;
mod requests;
mod tasks;
mod trajectories;
mod world;
