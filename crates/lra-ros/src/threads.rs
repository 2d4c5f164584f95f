//! Threads that outlive a bug in one request.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How often a thread looks at what it waits for.
pub(crate) const TICK: Duration = Duration::from_millis(2);

pub(crate) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().name(name.to_owned()).stack_size(8 << 20);
    thread.spawn(work).expect("the system has room for a thread");
}

/// Our shared values are replaced whole, so a panic leaves none half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns a panic, which has been printed, into an error.
pub(crate) fn survive<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| "lra-ros met a bug; see its log".to_owned())
}

/// Without its DDS threads the node would be deaf, and yet seem alive to whatever restarts it.
pub(crate) fn exit_if_dds_fails() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        print(panic);
        if std::thread::current().name().is_some_and(|name| name.starts_with("RustDDS")) {
            std::process::exit(1);
        }
    }));
}

/// Whether the condition came true in time.
pub(crate) fn wait_until(patience: Duration, mut is_true: impl FnMut() -> bool) -> bool {
    let began = Instant::now();
    while !is_true() {
        if began.elapsed() > patience {
            return false;
        }
        std::thread::sleep(TICK);
    }
    true
}
