//! Every option: its name, its help and how its value is read.

use super::values::{self, Color, ink, length, number, one_of, switch};
use super::{Avoid, LeaderEnd, Settings, Style, Theme, Turn, Wrap};
use crate::limits::{EFFORT, LONGEST_LEADER, SMALLEST_LENGTH};

pub(crate) struct Setting {
    pub name: &'static str,
    /// What the value looks like; a switch has none.
    pub value: Option<&'static str>,
    pub heading: &'static str,
    pub help: &'static str,
    pub apply: fn(&mut Settings, &str) -> Result<(), String>,
}

pub(crate) static SETTINGS: &[Setting] = &[
    Setting {
        name: "angle",
        value: Some("auto|best|DEGREES,.."),
        heading: "Layout",
        help: "Directions that leaders may take: 0 left, 90 up, 180 right, 270 down [default: auto]",
        apply: |to, text| values::directions(text).map(|it| to.rules.directions = it),
    },
    Setting {
        name: "callouts",
        value: Some("auto|off"),
        heading: "Layout",
        help: "Whether a label with a leader may stand on calm ground near its anchor, or only in a straight margin [default: auto]",
        apply: |to, text| one_of(text, &[("auto", true), ("off", false)]).map(|it| to.rules.callouts = it),
    },
    Setting {
        name: "positions",
        value: Some("all|none|LIST"),
        heading: "Layout",
        help: "Positions for inside labels, from ne,nw,se,sw,e,w,n,s,center [default: all]",
        apply: |to, text| values::positions(text).map(|it| to.rules.positions = it),
    },
    Setting {
        name: "avoid",
        value: Some("artwork|text|none"),
        heading: "Layout",
        help: "What labels stay off, besides obstacles [default: artwork]",
        apply: |to, text| {
            one_of(text, &[("artwork", Avoid::Artwork), ("text", Avoid::Text), ("none", Avoid::Nothing)])
                .map(|it| to.avoid = it)
        },
    },
    Setting {
        name: "panels",
        value: Some("auto|off"),
        heading: "Layout",
        help: "Whether a chart's panels are found, or only the marked ones count [default: auto]",
        apply: |to, text| one_of(text, &[("auto", false), ("off", true)]).map(|it| to.marked_panels_only = it),
    },
    Setting {
        name: "strict",
        value: None,
        heading: "Layout",
        help: "Use the paper's model literally: no gaps, nothing relaxed or straightened",
        apply: |to, text| switch(text).map(|it| to.rules.strict = it),
    },
    Setting {
        name: "force",
        value: None,
        heading: "Layout",
        help: "Write the figure even if no valid labeling exists, and warn of each broken rule",
        apply: |to, text| switch(text).map(|it| to.rules.force = it),
    },
    Setting {
        name: "insets",
        value: Some("off|auto"),
        heading: "Layout",
        help: "Whether a cluster that is too dense to read is shown again, enlarged [default: off]",
        apply: |to, text| one_of(text, &[("off", false), ("auto", true)]).map(|it| to.finds_insets = it),
    },
    Setting {
        name: "longest-leader",
        value: Some("EM|none"),
        heading: "Layout",
        help: "Leave out the labels that would need a longer leader, lowest priority first [default: none]",
        apply: |to, text| {
            let longest = (!text.trim().eq_ignore_ascii_case("none")).then(|| {
                number(text.trim_end_matches("em"), LONGEST_LEADER).map_err(|hint| hint + ", in ems, or none")
            });
            longest.transpose().map(|it| to.rules.longest_leader = it)
        },
    },
    Setting {
        name: "effort",
        value: Some("FACTOR"),
        heading: "Layout",
        help: "Scale the work budget [default: 1]",
        apply: |to, text| number(text, EFFORT).map(|it| to.rules.effort = it),
    },
    Setting {
        name: "font",
        value: Some("FAMILY|FILE"),
        heading: "Type",
        help: "An installed font family or a font file [default: the built-in Noto Sans]",
        apply: |to, text| values::font(text).map(|it| to.font = Some(it)),
    },
    Setting {
        name: "font-size",
        value: Some("auto|SIZE"),
        heading: "Type",
        help: "In the figure's user units [default: auto, which follows the figure]",
        apply: |to, text| {
            to.font_size = if text == "auto" { None } else { Some(length(text, SMALLEST_LENGTH)?) };
            Ok(())
        },
    },
    Setting {
        name: "wrap",
        value: Some("auto|none|CHARACTERS"),
        heading: "Type",
        help: "Break longer labels into balanced lines [default: auto]",
        apply: |to, text| {
            let wrap = one_of(text, &[("auto", Wrap::Auto), ("none", Wrap::Never)]);
            let wrap = wrap.or_else(|_| number(text, 1.0..=1000.0).map(Wrap::Characters));
            wrap.map(|it| to.wrap = it).map_err(|_| "give auto, none, or a length from 1 to 1000 characters".into())
        },
    },
    Setting {
        name: "turn",
        value: Some("auto|along|DEGREES"),
        heading: "Type",
        help: "Turn labels anticlockwise, or set them along their lines; auto keeps them level, but lets a crowded series stand upright [default: auto]",
        apply: |to, text| Turn::parse(text).map(|it| to.turn = it),
    },
    Setting {
        name: "markup",
        value: None,
        heading: "Type",
        help: "Read **bold**, *italic*, H~2~O, x^2^ and \\n in labels",
        apply: |to, text| switch(text).map(|it| to.markup = it),
    },
    Setting {
        name: "text",
        value: Some("live|outlines"),
        heading: "Type",
        help: "Write real text, or the outlines of its glyphs for PDF and print [default: live]",
        apply: |to, text| one_of(text, &[("live", false), ("outlines", true)]).map(|it| to.outlines = it),
    },
    Setting {
        name: "keep-size",
        value: None,
        heading: "Type",
        help: "Do not scale up a figure that is shown too small for its labels to be read",
        apply: |to, text| switch(text).map(|it| to.keep_size = it),
    },
    Setting {
        name: "style",
        value: Some("plain|box|badge"),
        heading: "Style",
        help: "Haloed text, text boxes, or numbered markers with a legend [default: plain]",
        apply: |to, text| Style::parse(text).map(|it| to.style = Some(it)),
    },
    Setting {
        name: "legend",
        value: Some("auto|none"),
        heading: "Style",
        help: "Whether the badges' texts stand in a legend, or are left to the page [default: auto]",
        apply: |to, text| one_of(text, &[("auto", false), ("none", true)]).map(|it| to.omits_legend = it),
    },
    Setting {
        name: "leader-end",
        value: Some("dot|arrow|none"),
        heading: "Style",
        help: "How a leader ends on its anchor [default: dot, but none on a chart's line]",
        apply: |to, text| LeaderEnd::parse(text).map(|it| to.leader_end = Some(it)),
    },
    Setting {
        name: "theme",
        value: Some("light|dark|auto"),
        heading: "Style",
        help: "The page that the figure is shown on; auto follows the colour scheme [default: light]",
        apply: |to, text| {
            one_of(text, &[("light", Theme::Light), ("dark", Theme::Dark), ("auto", Theme::Auto)])
                .map(|it| to.theme = it)
        },
    },
    Setting {
        name: "color",
        value: Some("COLOR"),
        heading: "Style",
        help: "The text's colour [default: dark or light, to contrast with the ground]",
        apply: |to, text| ink(text).map(|it| to.color = Some(it)),
    },
    Setting {
        name: "halo",
        value: Some("COLOR|none"),
        heading: "Style",
        help: "The colour behind text and leaders [default: that of the ground]",
        apply: |to, text| Color::parse(text).map(|it| to.halo = Some(it)),
    },
    Setting {
        name: "halo-width",
        value: Some("SIZE"),
        heading: "Style",
        help: "How far the halo reaches, in user units [default: 0.13 of the font size on artwork, 0.22 off it]",
        apply: |to, text| length(text, 0.0).map(|it| to.halo_width = Some(it)),
    },
    Setting {
        name: "leader-color",
        value: Some("COLOR"),
        heading: "Style",
        help: "The leaders' colour [default: a shade of the text's]",
        apply: |to, text| ink(text).map(|it| to.leader_color = Some(it)),
    },
    Setting {
        name: "leader-width",
        value: Some("SIZE"),
        heading: "Style",
        help: "In user units [default: 0.065 of the font size]",
        apply: |to, text| length(text, SMALLEST_LENGTH).map(|it| to.leader_width = Some(it)),
    },
];
