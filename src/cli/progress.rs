//! A progress bar for work that lasts over a second.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(80);
const STEPS: u64 = 1000;

#[derive(Default)]
pub(super) struct Progress(AtomicU64);

impl Progress {
    pub fn set(&self, share: f64) {
        self.0.store((share.clamp(0.0, 1.0) * STEPS as f64) as u64, Ordering::Relaxed);
    }

    /// Does the work, with a bar if `shown`. The bar is gone when this returns.
    pub fn during<T>(shown: bool, work: impl FnOnce(&Self) -> T) -> T {
        let progress = &Self::default();
        if !shown {
            return work(progress);
        }
        let (working, ended) = channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let goes_on = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
                if goes_on(PATIENCE) {
                    let style = ProgressStyle::with_template("Laying out [{bar:30}] {percent}% {elapsed}");
                    let bar = ProgressBar::new(STEPS)
                        .with_elapsed(PATIENCE)
                        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "));
                    while goes_on(REDRAW) {
                        bar.set_position(progress.0.load(Ordering::Relaxed));
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            });
            let _working = working;
            work(progress)
        })
    }
}
