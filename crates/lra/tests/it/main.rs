//! Tests that run the real binary.

mod commands;
mod desk;
mod embedding;
mod experiment;
mod files;
mod robots;
mod view;
