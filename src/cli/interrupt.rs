//! Leaves no half-made file behind when the run is interrupted.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// What a shell reports for a command that Ctrl-C ended.
pub(super) const INTERRUPTED: i32 = 130;

static STAGED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// The files to remove on an interrupt, which waits while this is held.
pub(super) fn staged() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    STAGED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on SIGINT and SIGTERM clean up and exit with `code`. Only the first call counts.
pub(super) fn exit_on_interrupt(code: i32) {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        // The handler takes SIGHUP too, which `nohup` means to be ignored. Without one, signals act as usual.
        if !ignores_hangup() {
            _ = ctrlc::set_handler(move || {
                let staged = staged();
                staged.iter().for_each(|path| _ = std::fs::remove_file(path));
                std::process::exit(code);
            });
        }
    });
}

fn ignores_hangup() -> bool {
    let mask = super::process_status("SigIgn:").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    mask.is_some_and(|mask| mask & 1 != 0)
}
