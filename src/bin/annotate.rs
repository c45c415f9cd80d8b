//! The `annotate` command.

fn main() -> std::process::ExitCode {
    svg_annotate::cli::annotate()
}
