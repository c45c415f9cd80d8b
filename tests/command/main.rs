//! The real binaries, on files in a scratch folder.

mod apply;
mod audit;
mod cache;
mod docs;
mod edit;
mod encodings;
mod follow;
mod formats;
mod hiding;
mod images;
mod insight;
mod languages;
mod mdbook;
mod outputs;
mod pages;
mod serve;
mod single;
mod site;
mod stored;
mod tree;
mod unapplied;
mod watch;

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// A figure with one anchor.
fn figure(label: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 400 300\">\n<circle id=\"a\" cx=\"50\" cy=\"50\" r=\"2\" data-label=\"{label}\"/>\n</svg>\n"
    )
}

/// Two anchors at one point, for which `--strict --positions none` has no labeling.
fn impossible() -> String {
    figure("A")
        .replace("</svg>", "<circle cx=\"50\" cy=\"50\" r=\"2\" data-label=\"B\"/>\n</svg>")
        .replace("<svg ", "<svg data-annotate-strict=\"\" data-annotate-positions=\"none\" ")
}

struct Folder(tempfile::TempDir);

struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// Empty if there is no such file.
    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_annotate"));
        command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments), "")
    }

    /// Runs a command that must succeed.
    fn ok(&self, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.code, 0, "{arguments}: {}", ran.stderr);
        ran
    }

    fn start(&self, arguments: &str) -> Running {
        let mut child = self.command(arguments).stderr(Stdio::piped()).spawn().unwrap();
        let (stderr, lines) = (BufReader::new(child.stderr.take().unwrap()), Arc::<Mutex<String>>::default());
        let collected = lines.clone();
        std::thread::spawn(move || {
            stderr.lines().map_while(Result::ok).for_each(|line| *collected.lock().unwrap() += &(line + "\n"))
        });
        Running { child, lines }
    }
}

impl Ran {
    fn of(command: &mut Command, stdin: &str) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // A command that fails early does not read it.
        _ = child.stdin.take().unwrap().write_all(stdin.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    fn fails(&self, code: i32, words: &str) {
        assert!(
            self.code == code && self.stderr.contains(words),
            "exit {}, and {words:?} should be in: {}",
            self.code,
            self.stderr
        );
    }
}

struct Running {
    child: Child,
    lines: Arc<Mutex<String>>,
}

impl Running {
    fn stderr(&self) -> String {
        self.lines.lock().unwrap().clone()
    }

    /// Sends a signal, and gives the exit code. `None` where the tests run under `nohup`, and the command leaves signals alone.
    #[cfg(unix)]
    fn ends_on(&mut self, signal: &str) -> Option<Option<i32>> {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let ignored =
            status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        if ignored.is_some_and(|mask| mask & 1 != 0) {
            return None;
        }
        assert!(
            Command::new("sh").args(["-c", &format!("kill -{signal} {}", self.child.id())]).status().unwrap().success()
        );
        let deadline = Instant::now() + Duration::from_secs(30);
        loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                return Some(status.code());
            }
            assert!(Instant::now() < deadline, "SIG{signal} did not end the command");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// The limit is there to end a failing test, and measures nothing.
    #[track_caller]
    fn until(&self, what: &str, holds: impl Fn() -> bool) {
        let deadline = Instant::now() + Duration::from_secs(30);
        while !holds() {
            assert!(Instant::now() < deadline, "never saw {what}; the command printed:\n{}", self.stderr());
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
