//! Ends a command on time, even in work that reads no clock, such as loading a huge mesh.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::output;

/// Work that does read the clock gets this long to return what it has found.
const GRACE: Duration = Duration::from_millis(400);

/// Watches until it is dropped, which must be before the command writes its own result.
pub(crate) struct Watchdog {
    pub began: Instant,
    /// Each message is a new timeout.
    sender: Option<Sender<Duration>>,
    thread: Option<JoinHandle<()>>,
}

impl Watchdog {
    /// Once `timeout` has passed, this calls `report` with a message that says so and the seconds
    /// taken, and ends the process.
    pub(crate) fn start(
        mut timeout: Duration,
        report: impl FnOnce(&str, f64) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (began, (sender, receiver)) = (Instant::now(), mpsc::channel());
        let watch = move || {
            loop {
                match receiver
                    .recv_timeout(timeout.saturating_add(GRACE).saturating_sub(began.elapsed()))
                {
                    Ok(new) => timeout = new,
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
            let seconds = timeout.as_secs_f64();
            let message = format!(
                "the timeout of {seconds} s ran out while the robot and the scene were being prepared"
            );
            let failure = report(&message, began.elapsed().as_secs_f64())
                .inspect_err(|error| output::note(format_args!("error: {error:#}")));
            std::process::exit(if failure.is_ok() { 1 } else { 2 });
        };
        Ok(Self { began, sender: Some(sender), thread: Some(thread::Builder::new().spawn(watch)?) })
    }

    /// Replaces the timeout. It still counts from when the command began.
    pub(crate) fn set_timeout(&self, timeout: Duration) {
        // If nobody listens, the process is about to end.
        let _ = self.sender.as_ref().map(|sender| sender.send(timeout));
    }
}

impl Drop for Watchdog {
    /// If the time has just run out, this never returns, so only one result is written.
    fn drop(&mut self) {
        self.sender = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
