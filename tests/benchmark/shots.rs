//! Following the marks of a large screenshot, writing a large photograph, and auditing a site.

use std::process::Command;

use crate::measure::{Bench, annotate, best_time, ms};

const WORDS: [&str; 10] =
    ["Alerts", "Backups", "Devices", "Exports", "History", "Keys", "Members", "Privacy", "Storage", "Themes"];

/// Three columns of switches that look alike, each with its words, at twice the density.
fn page(banner: u32) -> String {
    let row = |at: usize| {
        let (x, y) = place(at);
        let (first, second) = (WORDS[at % 10], WORDS[at / 10]);
        format!(
            r##"<rect x="{x}" y="{y}" width="30" height="16" rx="8" fill="#2563eb"/><text x="{}" y="{}">Allow {first} for {second}</text>"##,
            x + 40,
            y + 13
        )
    };
    let rows: String = (0..72).map(row).collect();
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="1440" height="900"><rect width="1440" height="900" fill="#fff"/><g transform="translate(0 {banner})" font-family="sans-serif" font-size="14">{rows}</g></svg>"##
    )
}

fn place(at: usize) -> (usize, usize) {
    (60 + at / 24 * 460, 40 + at % 24 * 32)
}

pub fn follow(bench: &mut Bench) -> Result<(), String> {
    for (name, banner) in [("old", 0), ("shot", 37)] {
        let drawing = bench.file(&format!("{name}-page.svg"), &page(banner));
        best_time(annotate(&drawing, &bench.path(&format!("{name}.png"))).args(["--scale", "2"]), 1);
    }
    let rows = |banner: usize| -> String {
        let row =
            |at: usize| format!("{},{},Switch {at}\n", 2 * place(3 * at).0 + 30, 2 * (place(3 * at).1 + banner) + 16);
        (0..20).map(row).collect()
    };
    let mut seconds = f64::INFINITY;
    for _ in 0..3 {
        bench.file("shot.labels.csv", &format!("x,y,label\n{}", rows(0)));
        let mut command = Command::new(env!("CARGO_BIN_EXE_annotate"));
        seconds =
            seconds.min(best_time(command.arg(bench.path("shot.png")).arg("--follow").arg(bench.path("old.png")), 1));
    }
    let followed = std::fs::read_to_string(bench.path("shot.labels.csv")).map_err(|error| error.to_string())?;
    let plain = best_time(&mut annotate(&bench.path("shot.png"), &bench.path("plain.png")), 3);
    println!("  20 marks on 2880 by 1800 pixels: {} to follow, {} to write a PNG", ms(seconds), ms(plain));
    bench.at_least(
        "marks right",
        rows(37).lines().filter(|row| followed.contains(&format!("\n{row},"))).count() as f64,
        20.0,
    );
    bench.at_most("times the time", seconds / plain, 5.0);
    Ok(())
}

/// Against decoding the JPEG and encoding its pixels, with the same crates and settings.
pub fn photo(bench: &mut Bench) -> Result<(), String> {
    let (mut rng, path) = (fastrand::Rng::with_seed(1), bench.path("photo.jpg"));
    let grainy = |x: u32, y: u32| image::Rgb([x / 30, y / 20, (x + y) / 50].map(|shade| shade as u8 + rng.u8(..24)));
    image::RgbImage::from_fn(6000, 4000, grainy).save(&path).map_err(|error| error.to_string())?;
    bench.file("photo.labels.csv", "x,y,label,place\n900,900,Ridge,\n3000,2000,Hut,\n200,3000,Trail,left\n");
    let start = std::time::Instant::now();
    let pixels = image::open(&path).map_err(|error| error.to_string())?.into_rgba8().into_raw();
    let mut encoder = png::Encoder::new(std::io::sink(), 6000, 4000);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().and_then(|mut it| it.write_image_data(&pixels)).map_err(|error| error.to_string())?;
    let (least, own) = (start.elapsed().as_secs_f64(), best_time(&mut annotate(&path, &bench.path("photo.png")), 2));
    println!("  24 megapixels: {} to a PNG, {} to decode and encode", ms(own), ms(least));
    bench.at_most("times the time", own / least, 2.0);
    Ok(())
}

/// 300 screenshots of 1440 by 900 pixels, every third a JPEG. Ten have labels, and then also a hide.
pub fn audit(bench: &mut Bench) -> Result<(), String> {
    let (failed, mut rng) = (|error: image::ImageError| error.to_string(), fastrand::Rng::with_seed(1));
    bench.file("site/index.html", "");
    for at in 0..300 {
        let (name, mut drawing) = (format!("docs/{at}.png"), page(at % 30));
        while drawing.contains(">Allow ") {
            let word = String::from_iter((0..10).map(|_| rng.alphanumeric()));
            drawing = drawing.replacen(">Allow ", &format!(">{word} "), 1);
        }
        best_time(&mut annotate(&bench.file("page.svg", &drawing), &bench.path(&name)), 1);
        if at >= 10 && at % 3 == 0 {
            let image = image::open(bench.path(&name)).map_err(failed)?.into_rgb8();
            image.save(bench.path(&format!("site/{at}.jpg"))).map_err(failed)?;
        } else {
            std::fs::copy(bench.path(&name), bench.path(&format!("site/{at}.png"))).map_err(|it| it.to_string())?;
        }
    }
    let run = |bench: &Bench, flag: &str, runs: usize| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_annotate"));
        command.arg(bench.path("docs")).arg(flag).arg(bench.path("site")).arg("--cache").arg(bench.path("cache"));
        best_time(&mut command, runs)
    };
    let label = |bench: &Bench, more: &dyn Fn(usize) -> String| {
        for at in 0..10 {
            let rows = format!("x,y,width,height,kind,label\n75,112,,,,Switch\n{}", more(at));
            bench.file(&format!("docs/{at}.labels.csv"), &rows);
        }
    };
    label(bench, &|_| String::new());
    let idle = run(bench, "--audit", 3);
    label(bench, &|at| format!("98,{},80,20,hide,\n", 38 + at));
    for at in 0..10 {
        let [source, copy] = ["docs", "site"].map(|top| bench.path(&format!("{top}/{at}.png")));
        best_time(&mut annotate(&source, &copy), 1);
    }
    let [cold, warm] = [1, 3].map(|runs| run(bench, "--audit", runs));
    println!("  300 images: {} cold, {} warm, {} if nothing is hidden", ms(cold), ms(warm), ms(idle));
    bench.at_most("s cold", cold, 2.0);
    bench.at_most("s warm", warm, 0.3);
    bench.at_most("ms if nothing is hidden", 1000.0 * idle, 20.0);
    Ok(())
}
