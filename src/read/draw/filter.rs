//! CSS's filter functions as a `<filter>`. usvg confines them to a share of the shape's box, which cuts off a shadow or a stroke.

use kurbo::{Rect, Size};
use svgtypes::{FilterValue, FilterValueListParser};

/// A blur ends this many deviations away.
const BLUR_REACH: f64 = 3.0;
/// For what a box leaves out, such as markers and inner shadows, as a share of the viewport's longer side.
const SPARE: f64 = 0.1;

/// `None` unless the list is of functions alone, with their lengths in pixels.
pub(super) fn functions(list: &str) -> Option<Vec<FilterValue<'_>>> {
    let all: Vec<_> = FilterValueListParser::from(list).collect::<Result<_, _>>().ok()?;
    (!all.is_empty() && !all.iter().any(|it| matches!(it, FilterValue::Url(_)))).then_some(all)
}

/// For an element with this stroke box.
pub(super) fn element(id: &str, functions: &[FilterValue], bounds: Rect, viewport: Size) -> String {
    let reach = |function: &FilterValue| match function {
        FilterValue::Blur(deviation) => BLUR_REACH * deviation.number,
        FilterValue::DropShadow { dx, dy, std_dev, .. } => {
            dx.number.abs().max(dy.number.abs()) + BLUR_REACH * std_dev.number
        }
        _ => 0.0,
    };
    let region = bounds.inset(SPARE * viewport.max_side() + functions.iter().map(reach).sum::<f64>());
    let (x, y, width, height) = (region.x0, region.y0, region.width(), region.height());
    let steps: String = functions.iter().map(primitive).collect();
    format!(
        "<filter id='{id}' filterUnits='userSpaceOnUse' x='{x}' y='{y}' width='{width}' height='{height}' \
         color-interpolation-filters='sRGB'>{steps}</filter>"
    )
}

fn primitive(function: &FilterValue) -> String {
    let matrix =
        |kind: &str, values: &dyn std::fmt::Display| format!("<feColorMatrix type='{kind}' values='{values}'/>");
    let linear = |channels: &str, slope: f64, intercept: f64| {
        let each =
            channels.chars().map(|it| format!("<feFunc{it} type='linear' slope='{slope}' intercept='{intercept}'/>"));
        format!("<feComponentTransfer>{}</feComponentTransfer>", each.collect::<String>())
    };
    match *function {
        FilterValue::Blur(deviation) => format!("<feGaussianBlur stdDeviation='{}'/>", deviation.number),
        FilterValue::DropShadow { color, dx, dy, std_dev } => {
            let color = color.map_or(0xff, |it| u32::from_be_bytes([it.red, it.green, it.blue, it.alpha]));
            let (dx, dy, deviation) = (dx.number, dy.number, std_dev.number);
            format!("<feDropShadow dx='{dx}' dy='{dy}' stdDeviation='{deviation}' flood-color='#{color:08x}'/>")
        }
        FilterValue::Brightness(amount) => linear("RGB", amount, 0.0),
        FilterValue::Contrast(amount) => linear("RGB", amount, (1.0 - amount) / 2.0),
        FilterValue::Invert(amount) => linear("RGB", 1.0 - 2.0 * amount.min(1.0), amount.min(1.0)),
        FilterValue::Opacity(amount) => linear("A", amount.min(1.0), 0.0),
        FilterValue::Grayscale(amount) => matrix("saturate", &(1.0 - amount.min(1.0))),
        FilterValue::Saturate(amount) => matrix("matrix", &blend([[0.213, 0.715, 0.072]; 3], 1.0 - amount)),
        FilterValue::HueRotate(angle) => matrix("hueRotate", &angle.to_degrees()),
        FilterValue::Sepia(amount) => matrix(
            "matrix",
            &blend([[0.393, 0.769, 0.189], [0.349, 0.686, 0.168], [0.272, 0.534, 0.131]], amount.min(1.0)),
        ),
        FilterValue::Url(_) => String::new(),
    }
}

/// A colour matrix that goes this share of the way from no change to the given one.
fn blend(rows: [[f64; 3]; 3], share: f64) -> String {
    let cell = |row: usize, column: usize| share * rows[row][column] + if row == column { 1.0 - share } else { 0.0 };
    (0..3).map(|row| format!("{} {} {} 0 0 ", cell(row, 0), cell(row, 1), cell(row, 2))).collect::<String>()
        + "0 0 0 1 0"
}
