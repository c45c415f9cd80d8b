//! Why a label is not inside, why a figure has no labeling, and which rules a layout breaks.
//! The reasons are data; `write` words them.

use super::Position;

/// A candidate's name, for messages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    Inside(Position),
    Leader(f64),
    Omitted,
}

/// What rules a candidate out whatever the other labels do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bar {
    Frame,
    Anchor(usize),
    NearerAnchor(usize),
    Obstacle(usize),
    Lettering,
    Detail,
    OtherPart(usize),
    PartTooSmall,
    /// It would leave its own panel, or enter another.
    Panel,
    /// It would be squeezed between other things, or stand off the part that its point is on.
    Squeezed,
    NearerLine(usize),
    WrongSide,
    /// It is joined or under a heading, or its box or brace has no room for it.
    AlwaysLed,
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Barred(Bar),
    /// It conflicts with everything that this anchor has left.
    Forced(usize),
    /// It would take the place of these anchors' labels or leaders.
    Displaces(Vec<usize>),
}

/// An anchor, what it has left, and why not the rest.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub site: usize,
    pub left: Vec<Way>,
    pub lost: Vec<(Way, Reason)>,
}

/// The first link is the anchor in question; the others are the forced anchors that it names, and so on.
pub(crate) type Chain = Vec<Link>;

#[derive(Clone, Debug)]
pub(crate) enum Impasse {
    /// Propagation left anchors with nothing: a chain for each of the first few, and how many there are.
    Stuck((Vec<Chain>, usize)),
    /// Each of these anchors has candidates, but no choice suits them all.
    Deadlock {
        links: Vec<Link>,
        proven: bool,
    },
    TooManyCrossings,
}

/// A broken rule. The numbers are labels, but for the obstacle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    OutsideFrame(usize),
    Detached(usize),
    /// Its leader is longer than was asked, or it is left out unasked.
    TooFar(usize),
    /// It is not where its pin, or the options, want it.
    Misplaced(usize),
    InOtherPanel(usize),
    LabelOnObstacle {
        label: usize,
        obstacle: usize,
    },
    LeaderOnObstacle {
        label: usize,
        obstacle: usize,
    },
    CoversAnchor {
        label: usize,
        other: usize,
    },
    /// It has no leader, and is nearer to the subject of `other` than to its own.
    Misread {
        label: usize,
        other: usize,
    },
    Overlap(usize, usize),
    LeaderThroughLabel {
        label: usize,
        other: usize,
    },
    LeaderThroughAnchor {
        label: usize,
        other: usize,
    },
    Crossing(usize, usize),
    /// The label, its leader or its anchor meets the heading or the bracket of `other`.
    MeetsHeading {
        label: usize,
        other: usize,
    },
}

impl Fault {
    /// The label that is most to blame.
    pub fn label(self) -> usize {
        match self {
            Self::OutsideFrame(label)
            | Self::Detached(label)
            | Self::TooFar(label)
            | Self::Misplaced(label)
            | Self::InOtherPanel(label)
            | Self::Overlap(label, _)
            | Self::Crossing(label, _) => label,
            Self::LabelOnObstacle { label, .. }
            | Self::LeaderOnObstacle { label, .. }
            | Self::CoversAnchor { label, .. }
            | Self::Misread { label, .. }
            | Self::MeetsHeading { label, .. }
            | Self::LeaderThroughLabel { label, .. }
            | Self::LeaderThroughAnchor { label, .. } => label,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Failure {
    Impasse(Impasse),
    /// Labels that are pinned to a point break these rules, whatever the others do.
    Pinned(Vec<Fault>),
    /// No place was found for a label that a pinned one has put out.
    Displaced {
        pin: usize,
        other: usize,
    },
    /// The finished layout broke a rule, which is a bug.
    Invalid(Vec<Fault>),
}

impl Failure {
    /// The labels that it is about.
    pub fn sites(&self) -> Vec<usize> {
        match self {
            Self::Impasse(Impasse::Stuck((chains, _))) => chains.iter().flatten().map(|link| link.site).collect(),
            Self::Impasse(Impasse::Deadlock { links, .. }) => links.iter().map(|link| link.site).collect(),
            Self::Impasse(Impasse::TooManyCrossings) => Vec::new(),
            Self::Pinned(faults) | Self::Invalid(faults) => faults.iter().map(|fault| fault.label()).collect(),
            Self::Displaced { other, .. } => vec![*other],
        }
    }
}
