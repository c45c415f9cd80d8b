//! Seeded figures of any size.

use fastrand::Rng;

const WORDS: [&str; 8] = ["Valve", "Gasket", "Bearing", "Rotor", "Stator", "Nozzle", "Flange", "Spindle"];

fn label(rng: &mut Rng) -> String {
    format!("{} {}", WORDS[rng.usize(..WORDS.len())], rng.u8(..100))
}

fn figure(side: f64, body: &str) -> String {
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {side} {side}\">\n{body}</svg>\n")
}

/// Dots at one density, that of a city map.
pub fn scatter(count: u32) -> String {
    let (mut rng, side) = (Rng::with_seed(1), (78.0 * f64::from(count).sqrt()).round());
    let dot = |_| {
        format!(
            "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"2\" data-label=\"{}\"/>\n",
            side * rng.f64(),
            side * rng.f64(),
            label(&mut rng)
        )
    };
    figure(side, &(0..count).map(dot).collect::<String>())
}

/// Curved shapes up to a size in bytes, and 30 labelled parts on top.
pub fn drawing(bytes: usize, seed: u64) -> String {
    let (mut rng, mut body) = (Rng::with_seed(seed), String::new());
    let mut shape = |more: &dyn Fn(&mut Rng) -> String| {
        let (x, y) = (80.0 + 840.0 * rng.f64(), 80.0 + 840.0 * rng.f64());
        let curves: String = (0..18).map(|_| format!(" {:.3}", 40.0 * rng.f64() - 20.0)).collect();
        format!(
            "<path d=\"M{x:.3} {y:.3}c{curves}z\" fill=\"#{:06x}\" stroke=\"#333\"{}/>\n",
            rng.u32(..1 << 24),
            more(&mut rng)
        )
    };
    while body.len() < bytes {
        body += &shape(&|_| String::new());
    }
    (0..30).for_each(|_| body += &shape(&|rng| format!(" data-label=\"{}\"", label(rng))));
    figure(1000.0, &body)
}
