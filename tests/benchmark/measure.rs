//! Times whole processes, and holds the results against their targets.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Bench {
    folder: tempfile::TempDir,
    pub missed: usize,
}

pub struct Measured {
    pub seconds: f64,
    pub megabytes: Option<f64>,
    pub report: serde_json::Value,
}

pub fn ms(seconds: f64) -> String {
    format!("{:.1} ms", 1000.0 * seconds)
}

pub fn annotate(input: &Path, output: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_annotate"));
    command.arg(input).arg("-o").arg(output);
    command
}

/// The shortest of some runs: whatever else the machine does only ever adds time.
pub fn best_time(command: &mut Command, runs: usize) -> f64 {
    let time = |_| {
        let start = Instant::now();
        assert!(command.stderr(Stdio::null()).status().expect("the command starts").success(), "{command:?} failed");
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}

impl Bench {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().expect("a scratch folder"), missed: 0 }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn file(&self, name: &str, text: &str) -> PathBuf {
        let path = self.path(name);
        path.parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| std::fs::write(&path, text))
            .expect("a scratch file");
        path
    }

    /// Runs once for the report and the stages' times, and `runs` more times for the whole time alone.
    pub fn run(&self, name: &str, figure: &Path, flags: &[&str], runs: usize) -> Measured {
        let (output, start) = (self.path("out.svg"), Instant::now());
        let first = annotate(figure, &output)
            .args(flags)
            .args(["--quiet", "--timings", "--report", "-"])
            .output()
            .expect("annotate starts");
        let (mut seconds, stderr) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&first.stderr));
        let report: serde_json::Value =
            serde_json::from_slice(&first.stdout).unwrap_or_else(|_| panic!("{name}: {stderr}"));
        for _ in 0..runs {
            // An output that is already current is not written, which would flatter the time.
            std::fs::remove_file(&output).expect("the last run wrote it");
            seconds = seconds.min(best_time(annotate(figure, &output).args(flags), 1));
        }
        let stages = stderr.lines().last().unwrap_or("");
        println!("  {name}: {}; {} inside, bound {} ({stages})", ms(seconds), report["inside"], report["bound"]);
        Measured {
            seconds,
            megabytes: stages.split("peak ").nth(1).and_then(|peak| peak.strip_suffix(" MB")?.parse().ok()),
            report,
        }
    }

    pub fn at_least(&mut self, what: &str, value: f64, least: f64) {
        self.verdict(value >= least, &format!("{value:.1} {what} (at least {least})"));
    }

    pub fn at_most(&mut self, what: &str, value: f64, most: f64) {
        self.verdict(value <= most, &format!("{value:.1} {what} (at most {most})"));
    }

    fn verdict(&mut self, met: bool, text: &str) {
        self.missed += usize::from(!met);
        println!("    {} {text}", if met { "ok    " } else { "MISSED" });
    }
}
