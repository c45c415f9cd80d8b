//! Puts the layout's reasons into words, with the places of the marks that they name.

use serde::Serialize;

use crate::diagnostic::{Diagnostic, Log, Span, quoted};
use crate::layout::{Bar, Chain, Failure, Fault, Impasse, Instance, Labeling, Link, Pin, Reason, Side, Way};
use crate::read::sharing::noting_column;
use crate::read::{AnchorKind, Figure};

const MOST_NAMED: usize = 4;

/// Why a margin label is not inside.
#[derive(Serialize)]
pub(crate) struct Explanation {
    #[serde(skip)]
    pub site: usize,
    pub reasons: Vec<Finding>,
    /// Why the labels that the reasons call forced are so.
    pub chain: Vec<String>,
    pub advice: String,
}

#[derive(Serialize)]
pub(crate) struct Finding {
    pub positions: Vec<String>,
    pub cause: &'static str,
    /// The ids of the anchors involved.
    pub anchors: Vec<String>,
    pub text: String,
}

pub(crate) struct Words<'a>(pub &'a Figure<'a>);

fn way_name(way: Way) -> String {
    match way {
        Way::Inside(position) => position.name().into(),
        Way::Omitted => "being left out".into(),
        Way::Leader(angle) => format!("leader at {}°", (angle * 10.0).round() / 10.0),
    }
}

/// The names of some candidates; many leaders are counted, not listed.
fn way_names(ways: &[Way]) -> Vec<String> {
    let (leaders, boxes): (Vec<Way>, Vec<Way>) = ways.iter().partition(|way| matches!(way, Way::Leader(_)));
    let mut names: Vec<String> = boxes.into_iter().map(way_name).collect();
    names.dedup();
    match leaders.len() {
        0..=2 => names.extend(leaders.into_iter().map(way_name)),
        count => names.push(format!("leaders in {count} directions")),
    }
    names
}

fn listed(mut names: Vec<String>) -> String {
    if names.len() > MOST_NAMED + 1 {
        let more = names.split_off(MOST_NAMED).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

impl Words<'_> {
    fn line(&self, span: &Span) -> String {
        if std::ptr::eq(span.source, self.0.document.source) {
            format!("line {}", span.line())
        } else {
            format!("{}:{}", span.source.name, span.line())
        }
    }

    pub fn anchor(&self, site: usize) -> String {
        let anchor = &self.0.marks.anchors[site];
        format!("{} ({})", quoted(anchor.name()), self.line(&anchor.span))
    }

    fn obstacle(&self, index: usize) -> String {
        let marks = &self.0.marks;
        let Some(mark) = marks.obstacles.get(index) else {
            // Boxes and braces come after the marked obstacles, and insets last.
            let kinds = marks.anchors.iter().map(|anchor| anchor.kind).enumerate();
            let mut highlights = kinds.filter(|kind| matches!(kind.1, AnchorKind::Box | AnchorKind::Brace));
            let name = |(site, kind)| format!("the {} of {}", AnchorKind::NAMES[kind as usize], self.anchor(site));
            return highlights
                .nth(index - marks.obstacles.len())
                .map_or("the source of an inset, or a tie to it".into(), name);
        };
        let id =
            self.0.document.elements[mark.element].get("id").map_or(String::new(), |id| format!("{} ", quoted(id)));
        format!("the obstacle {id}({})", self.line(&mark.span))
    }

    /// A reason's name in the report, the anchors in it, and its words.
    fn reason(&self, reason: &Reason, is_leader: bool) -> (&'static str, Vec<usize>, String) {
        let of = |cause, site: usize, words: &str| (cause, vec![site], words.replace("{}", &self.anchor(site)));
        let plain = |cause, words: &str| (cause, Vec::new(), words.to_owned());
        match *reason {
            Reason::Barred(Bar::Frame) => plain("frame", "would leave the frame"),
            Reason::Barred(Bar::Anchor(site)) if is_leader => of("anchor", site, "would pass through the anchor of {}"),
            Reason::Barred(Bar::Anchor(site)) => of("anchor", site, "would cover the anchor of {}"),
            Reason::Barred(Bar::NearerAnchor(site)) => {
                of("ambiguous", site, "would be as near to the anchor of {} as to its own")
            }
            Reason::Barred(Bar::Obstacle(index)) => plain("obstacle", &format!("would meet {}", self.obstacle(index))),
            Reason::Barred(Bar::Lettering) => plain("text", "would lie on the artwork's own text"),
            Reason::Barred(Bar::Detail) => plain("detail", "would lie on busy detail"),
            Reason::Barred(Bar::OtherPart(site)) => of("part", site, "would lie on the part {}"),
            Reason::Barred(Bar::PartTooSmall) => plain("size", "the part has no clear space as large as the label"),
            Reason::Barred(Bar::Panel) => plain("panel", "would leave its panel, or enter another"),
            Reason::Barred(Bar::Squeezed) => {
                plain("detail", "would be squeezed against the drawing, where a leader is plainer")
            }
            Reason::Barred(Bar::NearerLine(site)) => {
                of("ambiguous", site, "could be taken for the name of the line {}")
            }
            Reason::Barred(Bar::WrongSide) => plain("pin", "would not reach the side that it is pinned to"),
            Reason::Barred(Bar::AlwaysLed) => {
                plain("kind", "it is joined or under a heading, or has no place against its box or brace")
            }
            Reason::Forced(site) => of("forced", site, "would meet whatever {} has left"),
            Reason::Displaces(ref sites) if sites.is_empty() => {
                plain("budget", "is free, but the search ended before it was taken")
            }
            Reason::Displaces(ref sites) => (
                "displaces",
                sites.clone(),
                format!("would displace {}", listed(sites.iter().map(|&site| self.anchor(site)).collect())),
            ),
        }
    }

    /// What an anchor lost, with candidates that were lost for one reason taken together.
    fn findings(&self, link: &Link) -> Vec<Finding> {
        let mut groups: Vec<(Vec<Way>, Finding)> = Vec::new();
        for (way, reason) in &link.lost {
            let (cause, sites, text) = self.reason(reason, matches!(way, Way::Leader(_)));
            match groups.iter_mut().find(|group| group.1.text == text) {
                Some(group) => group.0.push(*way),
                None => {
                    let anchors = sites.iter().map(|&site| self.0.marks.anchors[site].id.clone()).collect();
                    groups.push((vec![*way], Finding { positions: Vec::new(), cause, anchors, text }));
                }
            }
        }
        groups.into_iter().map(|(ways, finding)| Finding { positions: way_names(&ways), ..finding }).collect()
    }

    fn pinned(&self, site: usize) -> Option<String> {
        self.0.marks.anchors[site].pin.map(|pin| format!("is pinned to `{}`", pin.name()))
    }

    fn forced(&self, link: &Link) -> String {
        let left =
            if link.left.is_empty() { "nothing".into() } else { format!("only {}", listed(way_names(&link.left))) };
        let losses = self.findings(link).into_iter().take(MOST_NAMED).map(|finding| finding.to_string());
        let why: Vec<String> =
            self.pinned(link.site).map(|pinned| format!("it {pinned}")).into_iter().chain(losses).collect();
        format!(
            "{} has {left}{}{}",
            self.anchor(link.site),
            if why.is_empty() { "" } else { ", since " },
            why.join("; ")
        )
    }

    pub fn explain(&self, chain: &Chain) -> Explanation {
        let (site, mut reasons) = (chain[0].site, self.findings(&chain[0]));
        if self.0.marks.anchors[site].at.is_some() {
            let pinned = Finding {
                positions: Vec::new(),
                cause: "pin",
                anchors: Vec::new(),
                text: "it is pinned to a point".into(),
            };
            return Explanation { site, reasons: vec![pinned], chain: Vec::new(), advice: "release its pin".into() };
        }
        if reasons.is_empty() {
            let pinned = self.pinned(site).filter(|_| !self.0.marks.anchors[site].pin.is_some_and(Pin::is_inside));
            let (cause, text) = pinned.map_or(("positions", "is offered no position".into()), |text| ("pin", text));
            reasons.push(Finding { positions: Vec::new(), cause, anchors: Vec::new(), text: format!("it {text}") });
        }
        let has = |cause: &str| reasons.iter().any(|finding| finding.cause == cause);
        // A pin overrides what is only a matter of looks.
        let of_looks = reasons.iter().filter(|finding| ["panel", "part", "ambiguous"].contains(&finding.cause));
        let free = of_looks.flat_map(|finding| &finding.positions).next();
        let pin = free.map_or("set its place to a position beside the part that has room".into(), |position| {
            format!("set its place to {position}")
        });
        let remedies = [
            (has("displaces"), "raise its priority, or set its place to inside"),
            (has("budget"), "raise --effort"),
            (has("detail"), "allow labels on detail with --avoid text"),
            (has("text"), "allow labels on text with --avoid none"),
            (has("obstacle"), "move the obstacle, or let it bar only leaders"),
            (has("frame"), "enlarge the frame"),
            (has("size") || free.is_some(), &pin),
            (has("anchor") || has("forced"), "move the anchors apart"),
            (has("pin"), "remove its place"),
            (has("positions"), "offer some with --positions"),
            (has("kind"), "remove its join, heading or kind"),
            (!has("pin") && !has("positions") && !has("kind"), "shorten the text, or lower --font-size"),
        ];
        let advice = remedies.iter().filter(|remedy| remedy.0).map(|remedy| remedy.1).collect::<Vec<_>>().join("; or ");
        Explanation { site, reasons, chain: chain[1..].iter().map(|link| self.forced(link)).collect(), advice }
    }

    fn fault(&self, fault: Fault) -> String {
        let name = |site: usize| self.anchor(site);
        match fault {
            Fault::OutsideFrame(label) => format!("the label {} leaves the frame", name(label)),
            Fault::Detached(label) => format!("the leader of {} does not reach its label", name(label)),
            Fault::TooFar(label) => format!("the label {} is not as --longest-leader asks", name(label)),
            Fault::Misplaced(label) => format!("the label {} is not where its place or the options allow", name(label)),
            Fault::Misread { label, other } => {
                format!("the label {} would be read as that of {}", name(label), name(other))
            }
            Fault::InOtherPanel(label) => {
                format!("the label {} enters a panel or an inset that is not its own", name(label))
            }
            Fault::LabelOnObstacle { label, obstacle } => {
                format!("the label {} meets {}", name(label), self.obstacle(obstacle))
            }
            Fault::LeaderOnObstacle { label, obstacle } => {
                format!("the leader of {} meets {}", name(label), self.obstacle(obstacle))
            }
            Fault::CoversAnchor { label, other } => {
                format!("the label {} covers the anchor of {}", name(label), name(other))
            }
            Fault::Overlap(a, b) => format!("the labels {} and {} overlap", name(a), name(b)),
            Fault::LeaderThroughLabel { label, other } => {
                format!("the leader of {} runs through the label {}", name(label), name(other))
            }
            Fault::LeaderThroughAnchor { label, other } => {
                format!("the leader of {} passes through the anchor of {}", name(label), name(other))
            }
            Fault::MeetsHeading { label, other } => format!("{} meets the heading of {}", name(label), name(other)),
            Fault::Crossing(a, b) => format!("the leaders of {} and {} cross", name(a), name(b)),
        }
    }

    /// Logs what a written figure gave up.
    pub fn concessions(&self, instance: &Instance, labeling: &Labeling, log: &mut Log) {
        let anchors = &self.0.marks.anchors;
        for group in &instance.groups {
            let (Some((number, _)), anchor) = (group.heading, &anchors[group.rows[0][0]]) else { continue };
            let drawn = || labeling.headings.iter().filter(|heading| heading.number == number);
            let result = match group.members().filter(|&it| !labeling.labels[it].is_omitted()).count()
                - drawn().map(|it| it.members.len()).sum::<usize>()
            {
                0 if drawn().count() <= 1 => continue,
                0 => format!("it is drawn {} times", drawn().count()),
                bare => format!("{bare} of them stand without it"),
            };
            let heading = quoted(anchor.heading.as_deref().unwrap_or(""));
            let diagnostic =
                Diagnostic::warning(format!("no place was found for the labels under {heading} together, so {result}"));
            let hint = match group.members().any(|member| anchors[member].at.is_some()) {
                true => "pin only one of them, where the whole stack has room",
                false if instance.rules.longest_leader.is_some() => {
                    "put only anchors that are near each other under it, or raise --longest-leader"
                }
                false => "put only anchors that are near each other under it, lower --font-size, or raise --effort",
            };
            log.at(&anchor.span, noting_column(anchor, diagnostic.hint(hint)));
        }
        for ((anchor, site), label) in anchors.iter().zip(&instance.sites).zip(&labeling.labels) {
            let is_off = |side: Side| !label.is_omitted() && side.out(label.rect.center()) < side.out(label.point);
            if site.kept_side.is_none() && site.at.is_none() && anchor.side.is_some_and(is_off) {
                let diagnostic =
                    Diagnostic::warning("no place was found on this label's `label-side`, so it stands on another");
                log.at(
                    &anchor.span,
                    diagnostic.hint("choose another side for it or for its neighbours, or lower --font-size"),
                );
            }
        }
        for &fault in &labeling.faults {
            log.at(
                &anchors[fault.label()].span,
                Diagnostic::warning(self.fault(fault)).hint("run without --force to see why"),
            );
        }
        if let Some(&first) = labeling.redirected.first() {
            let names = listed(labeling.redirected.iter().take(50).map(|&site| self.anchor(site)).collect());
            let diagnostic =
                Diagnostic::warning(format!("the directions of --angle did not serve {names}, so others were used"));
            log.at(&anchors[first].span, diagnostic.hint("offer more directions, or leave --angle at auto"));
        }
    }

    /// Logs why there is no labeling.
    pub fn failure(&self, failure: &Failure, strict: bool, log: &mut Log) {
        let anchors = &self.0.marks.anchors;
        let more = if strict {
            "offer more --positions or --angle directions, drop --strict"
        } else {
            "move or free what is named, lower --font-size"
        };
        let hint = format!("{more}, or write the figure anyway with --force");
        let mut tell = |site: usize, message: String, notes: Vec<String>| {
            let diagnostic = Diagnostic { notes, ..Diagnostic::error(message).hint(&hint) };
            log.at(&anchors[site].span, noting_column(&anchors[site], diagnostic));
        };
        match failure {
            Failure::Impasse(Impasse::Stuck((chains, count))) => {
                for (at, chain) in chains.iter().enumerate() {
                    let site = chain[0].site;
                    let pinned = self.pinned(site).map_or(String::new(), |pinned| format!(" {pinned} and"));
                    let own = self.findings(&chain[0]).into_iter().map(|finding| finding.to_string());
                    let others = (at + 1 == chains.len() && *count > chains.len())
                        .then(|| format!("{} more anchors have no place", count - chains.len()));
                    let notes = own.chain(chain[1..].iter().map(|link| self.forced(link))).chain(others).collect();
                    tell(site, format!("no valid labeling: {}{pinned} has no place left", self.anchor(site)), notes);
                }
            }
            Failure::Impasse(Impasse::Deadlock { links, proven }) => {
                let verdict = if *proven {
                    "no valid labeling"
                } else {
                    "no valid labeling was found within the budget, which --effort raises"
                };
                let names = listed(links.iter().map(|link| self.anchor(link.site)).collect());
                let notes = links.iter().take(12).map(|link| self.forced(link)).collect();
                tell(links[0].site, format!("{verdict}: every choice for {names} has a conflict among them"), notes);
            }
            Failure::Impasse(Impasse::TooManyCrossings) => {
                let diagnostic = Diagnostic::error(
                    "with this many anchors, the directions of --angle cross too often to be weighed",
                );
                log.add(diagnostic.hint("give one direction, two opposite ones, or auto"));
            }
            Failure::Pinned(faults) => {
                for &fault in faults {
                    let diagnostic = Diagnostic::error(format!("this pin cannot hold: {}", self.fault(fault)));
                    log.at(&anchors[fault.label()].span, diagnostic.hint("pin the label elsewhere, or release it"));
                }
            }
            Failure::Displaced { pin, other } => {
                let message = format!("this pin cannot hold: no other place was found for {}", self.anchor(*other));
                log.at(&anchors[*pin].span, Diagnostic::error(message).hint("pin the label elsewhere, or release it"));
            }
            Failure::Invalid(faults) => {
                let notes = faults.iter().take(12).map(|&fault| self.fault(fault)).collect();
                tell(
                    faults[0].label(),
                    "the finished layout failed its own check; please report this as a bug".into(),
                    notes,
                );
            }
        }
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}{}{}", self.positions.join(", "), if self.positions.is_empty() { "" } else { ": " }, self.text)
    }
}

impl Explanation {
    pub fn lines(&self) -> impl Iterator<Item = String> + '_ {
        self.reasons
            .iter()
            .map(Finding::to_string)
            .chain(self.chain.iter().cloned())
            .chain([format!("to bring it inside: {}", self.advice)])
    }
}
