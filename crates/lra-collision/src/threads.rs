//! Spreads work over the cores.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Its threads end with the call. Those of a pool would not survive a fork of the user's process.
pub(crate) fn map_on_threads<T: Sync, U: Send + Sync>(
    items: &[T],
    map: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    let (results, next) =
        (Vec::from_iter(items.iter().map(|_| OnceLock::new())), AtomicUsize::new(0));
    let work = || {
        while let Some(index) =
            Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len())
        {
            results[index].get_or_init(|| map(&items[index]));
        }
    };
    thread::scope(|scope| {
        for _ in 1..thread::available_parallelism().map_or(1, usize::from).min(items.len()) {
            // If no thread can be had, this one does its share.
            drop(thread::Builder::new().spawn_scoped(scope, work));
        }
        work();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}
