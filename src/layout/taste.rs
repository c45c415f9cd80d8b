//! What an illustrator would object to, as numbers. The unit of cost is one em of leader over blank page, and
//! distances are in ems. No weight here can break a rule: those are the check's.

/// Declares each group of weights and its values at once, so that a value stands beside its reason.
macro_rules! table {
    ($($group:ident: $kind:ident { $($(#[$reason:meta])* $name:ident = $value:expr,)* })*) => {
        $(pub(crate) struct $kind { $($(#[$reason])* pub $name: f64,)* })*
        pub(crate) struct Taste { $(pub $group: $kind,)* }
        pub(crate) const TASTE: Taste = Taste { $($group: $kind { $($name: $value,)* },)* };
    };
}

table! {
    beside: Beside {
        /// Text is hardest to read on ground that is only just calm enough.
        unquiet = 3.0,
        /// Another anchor that is nearly as close makes the reader look twice.
        close_rival = 2.5,
        /// For each step down a list of boxes that the survey has ranked.
        per_rank = 0.5,
        /// For a box that is not on the side which the structure suggests, and twice that for the opposite one.
        astray = 1.5,
        /// A box that gave up its clearance is the solver's last resort.
        no_clearance = 25.0,
        /// In the solver, this keeps a label of priority 0 inside where that costs nothing.
        ray = 8.0,
        per_em_of_ray = 0.1,
        /// In the solver, for leaving a label out. Its costs have a ceiling, so this grows only by the priority's logarithm.
        omitted = 50.0,
    }
    convention: Convention {
        /// A place that costs more reads worse than a leader.
        dearest = 14.0,
        /// For each step down a convention's own order, and along a line from its best point.
        per_rank = 0.12,
        per_stop = 0.3,
        per_em_away = 3.0,
        /// For each em of line under plain text, and for each em of line to the square em under a plate.
        per_line = 9.0,
        covering = 14.0,
        /// For standing out of the canvas at all, and times the share by which that grows.
        off_page = 2.5,
        growth = 20.0,
        off_panel = 4.0,
        turned = 3.0,
        /// For each em from a line to the middle of a level name, which may then be read with something else.
        per_em_off_line = 0.9,
        /// A badge is small, and may cover a letter.
        most_under_badge = 5.0,
        /// For a bar that carries its name.
        in_bar = 10.0,
        /// A curve that has room after its end is named there.
        not_at_end = 3.0,
        /// Times the share of a name that lies over its region's border.
        over_border = 24.0,
        /// The share of a tab's price that is the mean among its siblings.
        like_siblings = 0.7,
    }
    along: Along {
        /// For a name along a line: where the line strays from the name's curve, for that curve, and for busy ground.
        per_em_astray = 6.0,
        per_em_of_sag = 1.0,
        unquiet = 4.0,
        /// For being at the line's end and not its middle, twice over, and for being under it.
        off_middle = 2.0,
        below = 0.8,
    }
    leader: Leader {
        /// For having one at all, and more for each usual priority that the label has.
        base = 3.0,
        per_priority = 22.0,
        /// Where labels may be left out, for doing that to one of the usual priority, besides what a leader would cost.
        omitted = 50.0,
        /// The least of it that must show.
        shortest = 1.0,
        /// Past this length the eye loses it, and each further em costs double.
        long = 10.0,
        /// Where a straight one is to be had, and where its direction is given.
        per_bend = 15.0,
        per_directed_bend = 2.5,
        /// For each degree off a given direction. Any turn at all counts so many degrees more.
        per_degree = 2.5,
        first_turn = 6.0,
        /// For not being square to the label's edge, and times the square of the sine of the slant.
        slanted = 0.7,
        slant = 3.0,
        /// From this sine on it begins to run along its label's edge. `steep` is for lying flat on it.
        steep_from = 0.72,
        steep = 9.0,
        /// Text is read from the side, so meeting it from above or below is second best.
        from_above_or_below = 1.8,
        /// For going elsewhere than the structure suggests, as down from a peak.
        off_best_side = 20.0,
        /// For each em from the middle of its part, up to `off_centre_reach`.
        per_em_off_centre = 0.25,
        off_centre_reach = 3.0,
        /// For running along the box that it starts from.
        along_highlight = 25.0,
        /// For each em that it ends off its label's middle. A caption is centred on the box that it names.
        off_caption = 1.5,
    }
    course: Course {
        per_line = 0.5,
        per_em_on_subject = 0.45,
        /// A reader may take it to end at any labelled part that it enters.
        per_part = 3.5,
        per_box = 14.0,
        per_other_panel = 30.0,
        grazing_obstacle = 10.0,
        /// Cutting lettering is a concession, which almost any other way beats. Fine print that may be none costs less.
        cutting_lettering = 90.0,
        cutting_fine_print = 20.0,
        grazing_lettering = 8.0,
        lettering_room = 0.15,
        /// A leader that points at text cannot help touching it, but leaves by the shortest way.
        per_em_on_own_lettering = 3.0,
        /// For passing another anchor's dot, which fades to nothing at `anchor_room` from its rim, and for touching it.
        grazing_anchor = 8.0,
        touching_anchor = 14.0,
        anchor_room = 0.3,
        /// In a heap of dots there is no clear way out, so all but the worst count for this share.
        further_anchors = 0.3,
    }
    ground: Ground {
        /// Text on the subject reads as the name of what lies under it.
        subject = 40.0,
        unquiet = 10.0,
        cramped = 14.0,
        /// A label that touches another's anchor could be taken for its name. It fades over one em.
        beside_anchor = 5.0,
        /// A concession: a label leaves its panel only if that is full.
        off_panel = 160.0,
        /// That fades, until the subject takes this share of the panel.
        full_panel = 0.6,
    }
    inset: Inset {
        /// For a label that stands beside its inset, and not in it.
        off_frame = 20.0,
        /// In placing one: times the logarithm of the canvas's area, against ties as long as the page.
        growth = 3.0,
    }
    text: Text {
        /// For each line more than the label needs. One that is at most `short` wide pays `short_factor` times that.
        per_extra_line = 1.6,
        short = 7.0,
        short_factor = 3.5,
        /// For a name in a part's middle, which may also shrink to fit.
        per_extra_line_in_part = 0.9,
        per_tenth_smaller = 1.4,
        /// Readers would rather not tilt their heads.
        upright = 3.5,
        /// For each em of gap between the rows under a heading.
        per_em_of_row_gap = 1.5,
    }
    canvas: Canvas {
        /// Times the logarithm of the canvas's area and of its longer side. Growth shrinks every label on the screen.
        base = 40.0,
        per_label = 4.0,
        /// The share of that which counts against a free leader, whose length is at stake too.
        free_share = 0.7,
        /// A canvas narrower than this share of its height has width to spare in a column of text, and so much of
        /// that is free.
        narrow = 0.48,
        spare_width = 0.6,
        /// In the plan, the share that a label bears of what the canvas would cost if it alone stood out.
        planned_share = 0.2,
        /// Only the outermost label changes the canvas, so this leads the others in. It is times the share of the
        /// page's side by which a label stands out, and higher where most labels fit.
        overhang = 8.0,
        overhang_per_inside = 0.9,
        most_overhang = 80.0,
        /// That share counts up to so much, and a page counts as at least so many times as wide as it is high.
        furthest_overhang = 2.0,
        least_width = 0.7,
        /// For standing out at all, in full from `off_page_share` on, so that a label that nearly fits is made to.
        off_page = 3.0,
        off_page_share = 0.08,
    }
    pair: Pair {
        /// Labels on one line run together sooner than stacked ones. Each has its cost at no distance, and its reach.
        side_by_side = 6.0,
        reach = 1.4,
        stacked = 1.3,
        stacked_reach = 0.55,
        /// They are on one line if they share so much of their height, and stacked while no more than so far aside.
        one_line = 0.8,
        stacked_aside = 0.6,
        /// Labels of several lines need more room between them than between their lines.
        paragraphs = 3.0,
        paragraphs_reach = 0.9,
        paragraph_height = 2.0,
        /// Only its nearness tells what a name beside a part belongs to, so it must not seem to be one of a stack.
        beside_name = 8.0,
        grazing_label = 2.0,
        /// A leader that passes right by the end of another seems to fork.
        forking = 12.0,
        /// Two leaders nearer than `bundle_width` read as one, after the first `bundle_free` ems.
        bundle_width = 0.3,
        bundle_free = 0.8,
        per_em_bundled = 4.0,
        /// Past this, only a share counts, since in a fan there is no other way.
        worst_bundle = 24.0,
        past_worst_bundle = 0.05,
    }
    stack: Stack {
        /// Each stack costs once, so labels that line up cost less than labels that stand alone.
        each = 7.0,
        /// The share that counts against a free leader, whose length is at stake too.
        free_share = 0.7,
        /// A few callouts among many inside labels need little order. The share that counts starts at the first of these,
        /// falls by the second times the share of labels inside, and is at most all.
        among_leaders = 1.3,
        fading = 1.2,
        /// In a row of two tiers, each tier is a stack, so the other one seems so much further off.
        other_tier = 6.0,
        /// Labels are neighbours up to so far apart along their side, and out from it.
        reach_along = 16.0,
        reach_out = 4.0,
        /// For following the neighbour closely, as on a curve, but not on its edge.
        step = 2.3,
        /// Gaps from the first of these begin to part a curve, and the second parts it.
        curve_gap = 0.8,
        parting_gap = 3.0,
        /// Nearly sharing an edge looks like a slip, up to an offset of `near_miss_reach`. On a curve only a share counts.
        near_miss = 2.0,
        near_miss_reach = 1.5,
        near_miss_on_curve = 0.3,
        /// For standing off the line between both neighbours, and for unlike gaps to them, while those are close.
        kink = 3.0,
        uneven = 0.7,
        close = 3.0,
        /// Times the difference between the sines of neighbouring leaders' slants.
        unlike_slopes = 1.5,
    }
    change: Change {
        /// What tidying must gain for each em that it moves a label, past the first and up to `furthest`. Without it, an
        /// edit would tip many near ties.
        per_em = 0.5,
        furthest = 4.0,
    }
    knot: Knot {
        /// The first price of being in another label's way. Lower ones settle no better, and move more labels.
        clash = 25.0,
        clash_with_fan = 50.0,
        /// A label with no place may end in the margin, across all that is in its way.
        unplaced = 250.0,
        /// For each label that waits in a fan, and each em by which a box makes it go further.
        per_em_of_height = 0.4,
        /// Times what a leader costs the label that a fan puts out: if it can join the fan, and if not.
        evicting = 1.5,
        walling_in = 3.0,
    }
    whole: Whole {
        /// What a group may cost for each anchor before it is split. A repeated label reads better than leaders half
        /// round the figure. A heading is worth more, since splitting it changes what the figure says.
        join = 120.0,
        heading = 400.0,
        /// No label of a series makes a concession for the pattern's sake.
        series = 70.0,
        /// For each label in a series' second tier.
        second_tier = 1.0,
        /// For each label of a series that takes both sides by turns.
        by_turns = 2.0,
        /// A block's leaders look best when they end together.
        other_edge = 2.0,
    }
}
