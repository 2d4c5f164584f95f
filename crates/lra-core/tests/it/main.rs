//! Tests of the public interface.

mod appendix;
mod automatic;
mod behaviour;
mod counterexamples;
mod graphml;
mod optimality;
mod petgraph_adapter;
mod priors;
mod theorems;
mod world;
