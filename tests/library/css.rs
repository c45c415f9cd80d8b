//! The cascade. tests/browser holds random figures against Chromium.

use crate::{dot, figure, run};

/// Where the dot `#a`, drawn at 20, 20 in the group `#g`, ends up under a style sheet.
fn place(css: &str) -> [f64; 2] {
    let result =
        run(&figure(&format!("<style>{css}</style><g id='g'>{}</g>", dot("A", 20.0, 20.0, "id='a' class='k'"))), "");
    assert_eq!(result.warnings, [""; 0], "{css}");
    result.point(0).map(|it| (it * 100.0).round() / 100.0)
}

fn warnings(body: &str) -> String {
    run(&figure(body), "").warnings.join("\n")
}

/// The tone of the ground under a label, on a sheet with this fill.
fn tone(css: &str) -> String {
    let body = format!("<style>{css}</style><rect width='400' height='300'/>{}", dot("A", 99.0, 99.0, ""));
    let result = run(&figure(&body), "");
    assert_eq!(result.warnings, [""; 0], "{css}");
    result.each("annotate-label", "class")[0].split("annotate-on-").nth(1).unwrap().to_owned()
}

#[test]
fn the_strongest_declaration_wins() {
    for css in [
        "#a{cx:50px} .k{cx:9px} circle{cx:9px}",
        "circle{cx:50px!important} #a{cx:9px}",
        "@layer a,b; @layer b{circle{cx:50px}} @layer a{#a{cx:9px}}",
        "@layer a{#a{cx:9px}} circle{cx:50px}",
        "@layer a{circle{cx:50px!important}} #a{cx:9px!important}",
        "#g{.k{cx:50px} &amp; > rect{cx:9px}}",
        "@media print{#a{cx:9px}} @media screen and (100px &lt; width &lt;= 400px){.k{cx:50px}}",
        "@media (prefers-color-scheme:dark),(max-width:399px){#a{cx:9px}} .k{cx:50px}",
        "@supports not (color:oklch(0 0 0)){#a{cx:9px}} g:has(> .k) :is(circle):nth-child(1){cx:50px}",
        "#a:hover{cx:9px} [data-label='A']{cx:50px} /* #a{cx:9px} */",
        ":root{--a:10px;--b:calc(var(--a)*2)} #g{--a:30px} #a{cx:calc(var(--a) + var(--b))}",
        "#a{--x:var(--y);--y:var(--x);cx:var(--x,50px)}",
        "svg{font-size:10px} g{font:bold 2em/3 serif} #a{cx:calc(1rem + 1em + 5%)}",
    ] {
        assert_eq!(place(css), [50.0, 20.0], "{css}");
    }
}

#[test]
fn transforms_take_their_origin_box_and_order() {
    assert_eq!(place("#a{transform:translate(50%,2em)}"), [220.0, 52.0]);
    assert_eq!(place("#a{transform:rotate(.5turn);transform-origin:center}"), [380.0, 280.0]);
    assert_eq!(place("#a{scale:2;translate:10px 0;transform:translateY(5px)}"), [50.0, 50.0]);
    assert_eq!(
        place("#a,#g{transform-box:fill-box} #a{scale:2;transform-origin:0 0} #g{translate:100%}"),
        [30.0, 22.0]
    );
}

#[test]
fn css_overrules_the_attributes_that_place_an_element() {
    let point = |body: String| run(&figure(&format!("<defs><circle id='d' r='2'/></defs>{body}")), "").point(0);
    for style in ["transform:none", "transform:initial", "transform:matrix3d(1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1)"] {
        assert_eq!(point(dot("A", 20.0, 20.0, &format!("transform='scale(3)' style='{style}'"))), [20.0, 20.0]);
    }
    assert_eq!(
        point(format!("<g transform='scale(3)' style='display:contents'>{}</g>", dot("A", 20.0, 20.0, ""))),
        [20.0, 20.0]
    );
    assert_eq!(point("<use href='#d' x='9' y='20' style='x:50px' data-label='A'/>".into()), [50.0, 20.0]);
    let circular = "<g id='g'><use href='#g' style='--a:1;opacity:var(--a)'/></g>";
    assert_eq!(point(circular.to_owned() + &dot("A", 20.0, 20.0, "")), [20.0, 20.0]);
}

#[test]
fn a_variable_takes_its_value_where_a_clone_is_drawn() {
    let clones = [50, 90].map(|x| format!("<use href='#d' style='--x:{x}px' data-label='{x}'/>")).concat();
    let result = run(&figure(&format!("<defs><circle id='d' r='2' cy='9' style='cx:var(--x)'/></defs>{clones}")), "");
    assert_eq!([result.point(0), result.point(1)], [[50.0, 9.0], [90.0, 9.0]]);
}

#[test]
fn modern_colours_set_the_ground() {
    for (light, dark) in [
        ("oklch(95% 0.05 90)", "oklch(25% 0.05 90)"),
        ("rgb(250 240 200 / 100%)", "lab(10 0 0)"),
        ("color-mix(in oklab, white 90%, black)", "color-mix(in srgb, white, black 90%)"),
        ("rgb(from black calc(255 - r) 255 255)", "hsl(from white h s calc(l / 10))"),
        ("light-dark(#fee, #000)", "color(display-p3 0 0 0.2)"),
    ] {
        assert_eq!([light, dark].map(|color| tone(&format!("rect{{fill:{color}}}"))), ["light", "dark"], "{light}");
    }
    assert_eq!(tone("svg{background:#111} rect{fill:none}"), "dark");
    assert_eq!(tone("rect{filter:invert(93%) hue-rotate(180deg);fill:white}"), "dark");
    // The root's filter inverts the labels too.
    assert_eq!(tone("svg{filter:invert(93%)} rect{fill:white}"), "light");
}

#[test]
fn the_figure_s_dark_variant_sets_the_labels_dark_colours() {
    let css = "rect{fill:#fff} @media (prefers-color-scheme:dark){rect{fill:#102030}}";
    let svg = figure(&format!("<style>{css}</style><rect width='400' height='300'/>{}", dot("A", 99.0, 99.0, "")));
    assert!(run(&svg, "theme=dark").svg.contains("stroke:#102030"));
    let both = run(&svg, "theme=auto").svg;
    assert!(
        both.rsplit("prefers-color-scheme").next().unwrap().contains("stroke:#102030")
            && both.contains("stroke:#ffffff")
    );
}

#[test]
fn what_is_not_understood_is_a_warning_where_it_bears_on_a_mark() {
    let marked = dot("A", 20.0, 20.0, "id='a'");
    for (css, words) in [
        ("#a{transform:translate(30,0)}", "2:11: warning: \"transform:translate(30,0)\" is not understood"),
        ("#a{offset-path:circle(9px)}", "is not understood"),
        ("#a{transform:inherit}", "is not understood"),
        ("#a{clip-path:inset(9px)}", "is not understood"),
        ("#a{fill:var(--accent)}", "a variable that the figure does not define"),
        ("@container (width > 1px){#a{cx:9px}}", "a condition that is not understood"),
        ("@keyframes k{to{translate:9px}} #a{animation:k 1s}", "animates"),
    ] {
        let told = warnings(&format!("<style>{css}</style>{marked}"));
        assert!(told.contains(words), "{css}: {told}");
        assert_eq!(warnings(&format!("<style>{}</style><rect id='b'/>{marked}", css.replace("#a", "#b"))), "");
    }
    assert!(warnings(&format!("<g transform='rotate(9deg)'>{marked}</g>")).contains("is not understood"));
    assert!(warnings(&format!("<style>@import 'a.css';</style>{marked}")).contains("is not read"));
    assert!(warnings(&format!("<g><set attributeName='transform' to='scale(2)'/>{marked}</g>")).contains("animates"));
}

#[test]
fn css_that_multiplies_or_nests_without_end_is_given_up() {
    let doubling: String = (1..60).map(|at| format!("--v{at}:var(--v{0}) var(--v{0});", at - 1)).collect();
    let nested = format!("{}cx:9px{}", "&amp;&amp;,g{".repeat(60), "}".repeat(60));
    for css in [
        format!("#a{{--v0:1;{doubling}cx:var(--v59)}}"),
        format!("#a{{{nested}}}"),
        format!("#a{{cx:{}}}", "calc(".repeat(9999)),
    ] {
        assert_eq!(run(&figure(&format!("<style>{css}</style>{}", dot("A", 20.0, 20.0, "id='a'"))), "").texts(), ["A"]);
    }
}
