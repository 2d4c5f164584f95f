//! Tests that run the real binary.

mod cell;
mod commands;
mod desk;
mod embedding;
mod experiment;
mod files;
mod queries;
mod released;
mod robots;
mod srdf;
mod tasks;
mod view;
