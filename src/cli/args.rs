//! The command line.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgGroup, Command, CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};

use super::cache;
use super::format::is_other_than_svg;
use crate::diagnostic::{Diagnostic, Error, Log};
use crate::read::Language;
use crate::settings::{SETTINGS, Settings};

const EXAMPLES: &str = "\
Examples:
  annotate figure.svg -o out.svg               Label one figure
  annotate figure.svg --list > labels.csv      Start a labels file from the figure's parts
  annotate figure.svg -o out.svg --serve       Rebuild on each save, and show it on a live page
  annotate shot.png -o shot.svg --edit --open  Label a screenshot by pointing at it
  annotate shot.png --apply-hides              Paint what it hides into the file itself
  annotate shot.png --follow old.png           Move its marks to a retaken screenshot
  annotate figures/ -o site/img/               Label a tree of figures
  annotate docs/ --site public/                Label the figures of a built site
  annotate figures/ -o site/img/ --check       Fail if any output is stale

Mark an anchor with data-label=\"Piston\", or name the object `label: Piston` in your editor.
Layout, type and style options can also stand in annotate.toml, or on the root element as
data-annotate-NAME. A flag beats the root, and the root beats the file.

Exit codes: 0 done; 1 no valid labeling, or a stale output; 2 bad input or usage.";

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum MessageFormat {
    #[default]
    Human,
    Json,
}

/// Labels screenshots, charts and drawings: beside the subject where a label fits, and with a leader where it does not.
#[derive(Parser, Default)]
#[command(name = "annotate", version, after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true, max_term_width = 110)]
#[command(group = ArgGroup::new("live").multiple(true))]
#[command(group = ArgGroup::new("destination").args(["output", "site", "audit"]))]
pub(super) struct Args {
    /// SVG, PNG, JPEG or WebP files, or folders of them; - reads standard input
    #[arg(value_name = "FIGURE", value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    /// The file to write, as .svg, .svgz, .png or .pdf, or a folder [default: standard output]
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub output: Option<PathBuf>,
    /// For a PNG: pixels for each unit of the figure's size [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    pub scale: Option<f64>,
    /// A CSV or TSV file of labels [default: FIGURE.labels.csv, if it exists]
    #[arg(long, value_name = "FILE")]
    pub labels: Option<PathBuf>,
    /// Take the texts of this language: the columns label:TAG, or FIGURE.TAG.labels.csv
    #[arg(long, value_name = "TAG", value_parser = language)]
    pub lang: Option<Language>,
    /// Print the parts that can be labelled, as a labels file
    #[arg(long, conflicts_with_all = ["output", "watch", "serve", "edit", "check", "report", "chart", "overlay", "explain", "depfile"])]
    pub list: bool,
    /// Move the labels file's marks from where they are in this older image
    #[arg(long, value_name = "OLD", conflicts_with_all = ["list", "watch", "serve", "edit", "poll", "check", "for_plugin"])]
    pub follow: Option<PathBuf>,
    /// Paint the `hide` rows into the image file itself, and drop its metadata. This cannot be undone
    #[arg(long, conflicts_with_all = ["list", "watch", "serve", "edit", "poll", "check", "for_plugin", "site", "audit"])]
    pub apply_hides: bool,

    /// Write the layout as JSON
    #[arg(long, value_name = "FILE", help_heading = "Insight")]
    pub report: Option<PathBuf>,
    /// Say why each label that has a leader is not inside
    #[arg(long, help_heading = "Insight")]
    pub explain: bool,
    /// Plot the number of inside labels against the leaders' direction
    #[arg(long, value_name = "FILE", help_heading = "Insight")]
    pub chart: Option<PathBuf>,
    /// Draw the frame, obstacles, anchors and forced labels over the figure
    #[arg(long, value_name = "FILE", help_heading = "Insight")]
    pub overlay: Option<PathBuf>,
    /// Print the time that each stage took
    #[arg(long, help_heading = "Insight")]
    pub timings: bool,

    /// Rebuild whenever a figure, its labels, its font or annotate.toml changes
    #[arg(short, long, help_heading = "While writing")]
    pub watch: bool,
    /// Watch, and show the figures on a live page at 127.0.0.1 [default: 4747]
    #[arg(long, value_name = "PORT", num_args = 0..=1, default_missing_value = "", group = "live", help_heading = "While writing")]
    pub serve: Option<String>,
    /// Serve, and let the page add, move, rename and remove labels, in the labels file
    #[arg(long, value_name = "PORT", num_args = 0..=1, default_missing_value = "", group = "live", help_heading = "While writing")]
    pub edit: Option<String>,
    /// Open the live page in a browser
    #[arg(long, requires = "live", help_heading = "While writing")]
    pub open: bool,
    /// Watch by looking at the files a few times a second, for network mounts
    #[arg(long, help_heading = "While writing")]
    pub poll: bool,

    /// Put the annotated figures in their sources' places, in this site that is already built
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "In a build")]
    #[arg(conflicts_with_all = ["output", "labels", "list", "follow", "scale", "report", "chart", "overlay", "watch", "serve", "edit", "poll", "check", "depfile"])]
    pub site: Option<PathBuf>,
    /// Write nothing; fail if a file in this folder shows what the figures hide or crop away. --site ends with this
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "In a build")]
    #[arg(conflicts_with_all = ["labels", "list", "follow", "scale", "report", "chart", "overlay", "watch", "serve", "edit", "poll", "check", "depfile"])]
    pub audit: Option<PathBuf>,
    /// Keep results in this folder, and use them again while nothing that went into them changes
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "In a build")]
    pub cache: Option<PathBuf>,
    /// Write nothing; list the outputs that are stale or missing, and exit 1 if any is
    #[arg(long, requires = "output", conflicts_with_all = ["watch", "serve", "edit", "poll"], help_heading = "In a build")]
    pub check: bool,
    /// Write the files that each output depends on, for Make and Ninja
    #[arg(long, value_name = "FILE", requires = "output", conflicts_with_all = ["watch", "serve", "edit", "poll"], help_heading = "In a build")]
    pub depfile: Option<PathBuf>,
    /// Treat warnings as errors
    #[arg(long, help_heading = "In a build")]
    pub deny_warnings: bool,
    /// Print only warnings and errors
    #[arg(short, long, help_heading = "In a build")]
    pub quiet: bool,
    /// With json, each message is one line of JSON
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t, help_heading = "In a build")]
    pub message_format: MessageFormat,
    /// For site plugins: print JSON, skip what has no labels, and list each figure's files
    #[arg(long, requires = "destination", conflicts_with_all = ["watch", "serve", "edit", "poll", "check"], help_heading = "In a build")]
    pub for_plugin: bool,
    /// For site plugins: write the figure as --site would, so that it follows the page and --site knows it
    #[arg(long, requires = "for_plugin", help_heading = "In a build")]
    pub for_page: bool,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = "Installing")]
    completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true, help_heading = "Installing")]
    man: bool,

    /// The layout, type and style options that were given.
    #[arg(skip)]
    pub flags: Vec<(String, String)>,
}

fn language(tag: &str) -> Result<Language, &'static str> {
    Language::parse(tag).ok_or("give a language's tag, such as de or pt-BR")
}

fn command() -> Command {
    let setting = |setting: &crate::settings::Setting| {
        let arg = Arg::new(setting.name)
            .long(setting.name)
            .help(setting.help)
            .help_heading(setting.heading)
            .action(ArgAction::Set);
        match setting.value {
            Some(value) => {
                arg.value_name(value).allow_hyphen_values(setting.name == "angle").allow_negative_numbers(true)
            }
            // `--strict=false` undoes what annotate.toml says.
            None => arg.value_name("BOOL").num_args(0..=1).require_equals(true).default_missing_value("true"),
        }
    };
    Args::command().args(SETTINGS.iter().map(setting))
}

impl Args {
    pub fn from_command_line() -> Self {
        let matches = command().get_matches();
        let mut args = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let given = |name: &str| Some((name.to_owned(), matches.get_one::<String>(name)?.clone()));
        args.flags = SETTINGS.iter().filter_map(|setting| given(setting.name)).collect();
        // In `--serve figure.svg`, what follows is no port.
        let ports = [&mut args.serve, &mut args.edit].into_iter().flatten();
        let figures = ports.filter(|port| !port.bytes().all(|byte| byte.is_ascii_digit())).map(std::mem::take);
        args.inputs.extend(figures.map(PathBuf::from));
        args.serve = args.serve.take().filter(|port| !port.is_empty() || args.edit.is_none()).or(args.edit.clone());
        args.message_format = if args.for_plugin { MessageFormat::Json } else { args.message_format };
        args.for_page |= args.site.is_some();
        args.cache = args.cache.or_else(|| args.for_plugin.then(cache::usual_folder)?);
        args.watch |= args.serve.is_some() || args.poll;
        args
    }

    /// The completion script or man page, if one was asked for.
    pub fn generated(&self) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        match self.completions {
            Some(shell) => clap_complete::generate(shell, &mut command(), "annotate", &mut text),
            None if self.man => clap_mangen::Man::new(command()).render(&mut text).ok()?,
            None => return None,
        }
        Some(text)
    }

    /// Finds bad options before any figure is read, so that each is told once.
    pub fn validate(&self) -> Result<(), Error> {
        let mut log = Log::default();
        for (name, value) in &self.flags {
            Settings::default().set(name, value, &format!("--{name}")).unwrap_or_else(|diagnostic| log.add(diagnostic));
        }
        if self.scale.is_some_and(|scale| !(scale > 0.0 && scale.is_finite())) {
            log.add(
                Diagnostic::error("--scale must be a positive number").hint("give 2 for twice as many pixels each way"),
            );
        }
        for (flag, _) in self.side_outputs().filter(|side| is_other_than_svg(side.1)) {
            let format = if flag == "--report" { "json" } else { "svg" };
            log.add(
                Diagnostic::error(format!("{flag} writes only {}", format.to_uppercase()))
                    .hint(format!("end its name in .{format}")),
            );
        }
        if self.inputs.is_empty() {
            log.add(Diagnostic::error("no figure is given").hint("run `annotate figure.svg -o out.svg`"));
        } else if (self.list || self.follow.is_some()) && (self.inputs.len() > 1 || self.inputs[0].is_dir()) {
            let flag = if self.list { "--list" } else { "--follow" };
            log.add(Diagnostic::error(format!("{flag} takes one figure")).hint("name a single figure"));
        }
        log.checkpoint()
    }

    /// Whether the sources are rewritten, which is a job of its own and needs no output.
    pub fn changes_sources(&self) -> bool {
        self.follow.is_some() || self.apply_hides
    }

    /// The files besides the figure that are to be written, each with its flag.
    pub fn side_outputs(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        let all = [("--report", &self.report), ("--chart", &self.chart), ("--overlay", &self.overlay)];
        all.into_iter().filter_map(|(flag, path)| Some((flag, path.as_ref()?)))
    }
}
