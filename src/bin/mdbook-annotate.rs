//! The mdBook preprocessor.

fn main() -> std::process::ExitCode {
    svg_annotate::cli::mdbook_annotate()
}
