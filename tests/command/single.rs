//! One figure: streams, exit codes, settings and safe writing.

use crate::{Folder, Ran, figure, impossible};

#[test]
fn a_figure_goes_to_a_file_or_to_standard_output() {
    let folder = Folder::with(&[("a.svg", &figure("Piston"))]);
    let ran = folder.ok("a.svg -o new/out.svg --report r.json");
    assert_eq!((&ran.stdout[..], &ran.stderr[..]), ("", "a.svg: 1 label: 1 inside, 0 in the margin; proven optimal\n"));
    let piped = Ran::of(&mut folder.command("- --quiet"), &figure("Piston"));
    assert_eq!((piped.stdout, piped.stderr), (folder.read("new/out.svg"), String::new()));
    let report = folder.json("r.json");
    assert!(report["version"] == 1 && report["labels"][0]["anchor"] == "a" && report["labels"][0]["leader"].is_null());
}

#[test]
fn a_failure_leaves_the_output_alone() {
    let folder = Folder::with(&[
        ("bad.svg", "<svg>\n<g></svg>"),
        ("none.svg", &impossible()),
        ("a.svg", &figure("A")),
        ("out.svg", "old"),
    ]);
    folder.run("none.svg -o out.svg").fails(1, "no valid labeling");
    folder.run("bad.svg -o out.svg").fails(2, "bad.svg:2:4");
    folder.run("missing.svg -o out.svg").fails(2, "cannot read missing.svg");
    folder.run("a.svg -o out.svg --angle up").fails(2, "`--angle`");
    folder.run("a.svg -o out.svg --stirct").fails(2, "--strict");
    folder.run("a.svg -o out.svg --font NoSuchFamily").fails(2, "not installed");
    folder.run("a.svg -o out.svg --report out.svg").fails(2, "would be written over");
    folder.run("a.svg -o out.svg --report a.svg").fails(2, "would be written over the input");
    folder.run("a.svg -o out.svg --report a.svg/r.json").fails(2, "cannot write");
    assert_eq!(folder.read("out.svg"), "old");
    folder.run("none.svg -o out.svg --force").fails(0, "rules are broken");
}

#[test]
fn an_error_shows_its_source_line_or_comes_as_json() {
    let padding = "<g/>".repeat(100);
    let folder =
        Folder::with(&[("a.svg", &figure("A").replace("<circle", &format!("{padding}<circle data-place=\"nw2\"")))]);
    let ran = folder.run("a.svg");
    ["a.svg:2:409", "data-place=\"nw2\"", "^^^^^^", "help: did you mean `nw`?"]
        .into_iter()
        .for_each(|part| ran.fails(2, part));
    let message: serde_json::Value = serde_json::from_str(&folder.run("a.svg --message-format json").stderr).unwrap();
    assert!(
        message["level"] == "error" && message["file"] == "a.svg" && message["line"] == 2 && message["column"] == 409
    );
}

#[test]
fn a_flag_beats_the_root_which_beats_the_nearest_config() {
    let rooted = figure("A").replace("<svg ", "<svg data-annotate-font-size=\"11\" ");
    let files = [
        ("annotate.toml", "font-size = 9"),
        ("near/annotate.toml", "font_size = 10.0\nangle = [20, 160]"),
        ("near/deep/a.svg", &figure("A")),
        ("near/b.svg", &rooted),
    ];
    let folder = Folder::with(&files);
    let size = |arguments: &str| {
        serde_json::from_str::<serde_json::Value>(&folder.ok(&format!("{arguments} -o o.svg --report -")).stdout)
            .unwrap()["font_size"]
            .as_f64()
    };
    assert_eq!(
        [size("near/deep/a.svg"), size("near/b.svg"), size("near/b.svg --font-size 12")],
        [10.0, 11.0, 12.0].map(Some)
    );
}

#[test]
fn mistakes_in_the_config_are_placed() {
    let folder = Folder::with(&[("a.svg", &figure("A")), ("annotate.toml", "fnot-size = 9\nstyle = \"boxes\"\n")]);
    let ran = folder.run("a.svg");
    ["annotate.toml:1:1", "did you mean `font-size`?", "annotate.toml:2:9", "did you mean `box`?"]
        .into_iter()
        .for_each(|part| ran.fails(2, part));
}

#[test]
fn mutated_configs_give_a_result_or_an_error() {
    let folder = Folder::with(&[("a.svg", &figure("A b c"))]);
    let mut codes = Vec::new();
    for seed in 0..150 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes =
            b"angle = [20, 160]\nfont-size = 1.2e1\nstyle = \"box\" # c\nwrap = 0x10\ncolor = '#123'\nmarkup = true\n"
                .to_vec();
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..bytes.len());
            bytes[at] = *rng.choice(b"[]=\"'.\n#-09 {\\\xff\xc3").unwrap();
        }
        folder.write("annotate.toml", bytes);
        codes.push(folder.run("a.svg").code);
    }
    assert!(codes.iter().all(|code| [0, 2].contains(code)) && codes.contains(&0) && codes.contains(&2), "{codes:?}");
}

#[test]
fn a_font_file_is_measured_and_embedded() {
    let folder = Folder::with(&[("figures/a.svg", &figure("Wide")), ("annotate.toml", "font = \"fonts/serif.ttf\"")]);
    folder.write("fonts/serif.ttf", dejavu::serif::regular());
    let svg = folder.ok("figures/a.svg").stdout;
    assert!(svg.contains("DejaVu Serif") && svg.matches("@font-face").count() == 1);
    folder.run("figures/a.svg --font annotate.toml/x").fails(2, "cannot read the font");
    folder.run("figures/a.svg --font ./annotate.toml").fails(2, "not a TrueType or OpenType font");
}

#[test]
fn writing_over_the_input_loses_nothing() {
    let folder = Folder::with(&[("a.svg", &figure("Inlet")), ("a.labels.csv", "target,label\na,Einlass")]);
    folder.ok("a.svg -o a.svg");
    let first = folder.read("a.svg");
    folder.ok("a.svg -o a.svg");
    assert!(folder.read("a.svg") == first && first.contains("data-label=\"Inlet\"") && first.contains(">Einlass<"));
}

#[test]
fn links_are_followed_only_within_the_project_and_checked_from_the_output() {
    let with_image = |href: &str| {
        figure("A").replace("<circle", &format!("<image href=\"{href}\" width=\"400\" height=\"300\"/><circle"))
    };
    let black = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 4 3'><rect width='4' height='3'/></svg>";
    let files = [
        ("p/annotate.toml", ""),
        ("p/img/b k.svg", black),
        ("secret.svg", black),
        ("p/f/in.svg", &with_image("../img/b%20k.svg")),
        ("p/f/out.svg", &with_image("../../secret.svg")),
    ];
    let folder = Folder::with(&files);
    assert!(folder.ok("p/f/in.svg").stdout.contains("annotate-inside annotate-on-dark"));
    let outside = folder.ok("p/f/out.svg");
    assert!(
        outside.stderr.contains("outside the figure's project")
            && !outside.stdout.contains("annotate-inside annotate-on-dark")
    );
    folder.run("p/f/in.svg -o far/away/o.svg").fails(0, "will not resolve");
    assert!(!folder.ok("p/f/in.svg -o p/g/o.svg").stderr.contains("warning"));
    folder.run("p/f/in.svg -o far/o.svg --deny-warnings").fails(2, "--deny-warnings");
    assert!(!folder.path("far/o.svg").exists());
}

#[test]
fn the_list_is_a_labels_file_that_works() {
    let body = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300"><rect id="rect12" width="9" height="9"/>
        <circle id="c1" cx="50" cy="50" r="2"><title>Drain, rear</title></circle><circle id="c2" cx="50" cy="250" r="2"><title>=1+1</title></circle>
        <circle id="pin" cx="150" cy="50" r="2"/><circle id="pin" cx="250" cy="50" r="2"/><g id="empty"/></svg>"#;
    let folder = Folder::with(&[("a.svg", body)]);
    let list = folder.ok("a.svg --list").stdout;
    assert_eq!(list, "target,label\nc1,\"Drain, rear\"\nc2,'=1+1\npin#1,pin\npin#2,pin\n");
    folder.write("a.labels.csv", list);
    assert!(folder.ok("a.svg").stdout.contains(">=1+1<"));
}

#[test]
fn the_list_offers_texts_and_keeps_the_rows_that_there_are() {
    let body = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300">
        <g id="node1"><rect x="10" y="10" width="90" height="40" fill="tan"/><text x="30" y="35">Start</text></g>
        <rect x="10" y="110" width="90" height="40" fill="tan"/><text x="30" y="135">Stop</text>
        <circle cx="250" cy="50" r="2" data-label=" No id "/></svg>"#;
    let folder = Folder::with(&[("a.svg", body)]);
    let fresh = "target,label\ntext:Start,Start\ntext:Stop,Stop\nNo id,No id\n";
    assert_eq!(folder.ok("a.svg --list").stdout, fresh);
    folder.write("a.labels.csv", "Figure 3\r\nLabel;x;y;Notes;Target\r\nBegin;;;keep;node1\r\nHere;1,5;9\r\n");
    let merged = folder.ok("a.svg --list").stdout;
    assert_eq!(merged, folder.read("a.labels.csv") + "Stop;;;;text:Stop\r\nNo id;;;;No id\r\n");
    folder.write("a.labels.csv", &merged);
    assert_eq!(folder.ok("a.svg --list").stdout, merged);
    folder.write("a.labels.csv", "x,y,label\n1,9,Here\n");
    assert!(folder.ok("a.svg --list").stdout.starts_with("x,y,label,target\n1,9,Here,\n,,Start,text:Start\n"));
    folder.write("a.labels.csv", "");
    assert_eq!(folder.ok("a.svg --list").stdout, fresh);
}

#[test]
fn help_completions_and_the_man_page_know_every_option() {
    let folder = Folder::with(&[]);
    for arguments in ["--help", "--completions bash", "--completions powershell", "--man"] {
        let text = folder.ok(arguments).stdout.replace("\\-", "-");
        assert!(text.contains("--leader-end") && text.contains("--deny-warnings"), "{arguments}");
    }
    assert!(folder.ok("--version").stdout.contains(env!("CARGO_PKG_VERSION")));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_earlier_output_whole() {
    let folder = Folder::with(&[("a.svg", &figure("A")), ("out.svg", "old")]);
    // A limit on file size stands for a full disk where its signal is ignored, and for a kill where it is not.
    for (trap, code) in [("trap '' XFSZ;", 2), ("", -1)] {
        let script = format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" a.svg -o out.svg");
        let ran = Ran::of(
            std::process::Command::new("sh").current_dir(folder.path("")).args([
                "-c",
                &script,
                env!("CARGO_BIN_EXE_annotate"),
            ]),
            "",
        );
        assert_eq!((ran.code, &folder.read("out.svg")[..]), (code, "old"), "{}", ran.stderr);
    }
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    let folder = Folder::with(&[("a.svg", &figure("A"))]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder.command("a.svg").stdout(writer).output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("pipe"));
}

#[cfg(unix)]
#[test]
fn an_output_keeps_its_permissions_and_its_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("a.svg", &figure("A")), ("real.svg", "old")]);
    std::fs::set_permissions(folder.path("real.svg"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.svg", folder.path("link.svg")).unwrap();
    folder.ok("a.svg -o link.svg");
    assert!(folder.path("link.svg").is_symlink() && folder.read("real.svg").contains("annotate-text"));
    assert_eq!(folder.path("real.svg").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn no_output_is_written_over_a_file_that_was_read() {
    let (labels, config) = ("label,x,y\nB,20,20\n", "style = \"box\"\n");
    let folder = Folder::with(&[("a.svg", &figure("A")), ("a.labels.csv", labels), ("annotate.toml", config)]);
    for flags in ["-o a.labels.csv", "-o out.svg --report annotate.toml", "-o out.svg --depfile a.labels.csv"] {
        folder.run(&format!("a.svg {flags}")).fails(2, "would be written over");
    }
    assert_eq!([folder.read("a.labels.csv"), folder.read("annotate.toml")], [labels, config]);
}
