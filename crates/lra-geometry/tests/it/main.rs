//! The readers that need no robot. `lra-model` tests the others, on the samples that it shares.

mod octomaps;
