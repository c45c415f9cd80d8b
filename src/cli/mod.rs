//! The two commands. This module is public only so that the binaries and the benchmark can call it; it is no API.

mod apply;
mod args;
mod audit;
mod batch;
mod build;
mod cache;
mod depfile;
mod editor;
mod events;
mod files;
mod follow;
mod format;
#[cfg(any(test, feature = "fuzz"))]
#[path = "../../tests/fuzz/targets.rs"]
pub mod fuzz;
mod interrupt;
mod labels;
mod list;
mod listing;
mod mdbook;
mod messages;
mod output;
mod plan;
mod progress;
mod serve;
mod site;
mod stored_labels;
mod strays;
mod summary;
mod watch;
mod withheld;

use std::process::ExitCode;

use crate::diagnostic::{Diagnostic, Error, ErrorKind};
use args::Args;
use messages::Messages;

pub use mdbook::main as mdbook_annotate;

/// How a run ended; the worst of its figures counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// No valid labeling, or a stale output under `--check`.
    Unmet = 1,
    BadInput = 2,
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Self {
        if error.kind == ErrorKind::NoLabeling { Self::Unmet } else { Self::BadInput }
    }
}

/// Runs `annotate`.
pub fn annotate() -> ExitCode {
    let args = Args::from_command_line();
    let messages = Messages::new(args.message_format, args.quiet);
    let status = run(&args, &messages).unwrap_or_else(|error| {
        messages.diagnostics(&error.diagnostics);
        Status::from(&error)
    });
    ExitCode::from(status as u8)
}

/// The benchmark's baseline for `--angle best`: the number of intervals, and the highest optimum.
pub fn solve_each_interval_afresh(problem: &crate::layout::Problem) -> (usize, Option<f64>) {
    crate::layout::solve_each_interval_afresh(problem)
}

fn run(args: &Args, messages: &Messages) -> Result<Status, Error> {
    if let Some(text) = args.generated() {
        output::to_stdout(&text)?;
        return Ok(Status::Done);
    }
    args.validate()?;
    if let Some(old) = &args.follow {
        follow::run(args, old, messages)?;
    }
    if args.apply_hides {
        apply::run(args, messages)?;
    }
    if args.changes_sources() && args.output.is_none() && args.side_outputs().next().is_none() {
        return Ok(Status::Done);
    }
    if args.list {
        let (csv, warnings) = list::list(args)?;
        messages.diagnostics(&warnings);
        output::to_stdout(csv.as_bytes())?;
        Ok(Status::Done)
    } else if let Some(folder) = &args.site {
        site::run(args, folder, messages)
    } else if let Some(folder) = &args.audit {
        audit::run(args, folder, messages)
    } else if args.watch {
        watch::watch(args, messages).map_err(Error::from)
    } else {
        batch::run(args, messages)
    }
}

/// The first word of a field about this process. Known only where the system keeps those in a file.
fn process_status(field: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next()).map(str::to_owned)
}

fn io_error(doing: &str, path: &std::path::Path, error: &std::io::Error) -> Diagnostic {
    use std::io::ErrorKind::{NotFound, PermissionDenied, StorageFull};
    let hint = match error.kind() {
        NotFound => "check the path",
        PermissionDenied => "check the permissions of the file and its folder",
        StorageFull => "free some space; the earlier output is as it was",
        _ => "check that the path names a file, and try again",
    };
    let cause = error.to_string();
    Diagnostic::error(format!("cannot {doing} {}: {}", path.display(), cause.split(" at path ").next().unwrap_or("")))
        .hint(hint)
}
