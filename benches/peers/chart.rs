//! Draws `docs/ratios.svg` from the first table of `docs/performance.md`.

use std::fmt::Write;

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs");
/// The left edge of the bars, the length of a bar for a ratio of 1, and the height of a row.
const LEFT: f64 = 290.0;
const UNIT: f64 = 14.0;
const ROW: f64 = 28.0;
const COLOURS: [(&str, &str); 2] = [("#1f63a8", "AVX-512 IFMA"), ("#e0912f", "portable")];

/// The job of a table's row, with its ratio on each back end.
fn ratios(line: &str) -> Option<(&str, [f64; 2])> {
    let [_, job, _, auto, portable, _] =
        line.split('|').map(str::trim).collect::<Vec<_>>().try_into().ok()?;
    Some((job, [auto.parse().ok()?, portable.parse().ok()?]))
}

pub fn draw() {
    let page = std::fs::read_to_string(format!("{DOCS}/performance.md")).expect("the page");
    let table =
        page.lines().skip_while(|line| !line.starts_with('|')).take_while(|line| line.starts_with('|'));
    let rows: Vec<_> = table.filter_map(ratios).collect();
    let (width, height) = (LEFT + 32.0 * UNIT, ROW * (rows.len() + 2) as f64);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="10" y="22" font-weight="bold">Times as fast as the peer (dashed: level)</text>
"#
    );
    let mut bar = |x: f64, y: f64, length: f64, colour: &str, label: &dyn std::fmt::Display| {
        let (text_x, text_y) = (x + length + 4.0, y + 9.5);
        let _ = writeln!(svg, r#"<rect x="{x}" y="{y}" width="{length:.1}" height="11" fill="{colour}"/>"#);
        let _ = writeln!(svg, r#"<text x="{text_x:.1}" y="{text_y}" font-size="11">{label}</text>"#);
    };
    let top = |row: usize| ROW * (row as f64 + 1.5);
    for (i, (colour, name)) in COLOURS.into_iter().enumerate() {
        bar(LEFT + 180.0 + 130.0 * i as f64, 12.0, 11.0, colour, &name);
        for (row, (_, ratios)) in rows.iter().enumerate() {
            bar(
                LEFT,
                top(row) + 12.0 * i as f64,
                ratios[i] * UNIT,
                colour,
                &format_args!("{:.1}", ratios[i]),
            );
        }
    }
    for (row, (job, _)) in rows.iter().enumerate() {
        let _ = writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="end">{job}</text>"#,
            LEFT - 8.0,
            top(row) + 16.0
        );
    }
    let _ = writeln!(
        svg,
        r#"<path d="M{} 36V{}" stroke="black" stroke-dasharray="3"/>"#,
        LEFT + UNIT,
        height - 12.0
    );
    std::fs::write(format!("{DOCS}/ratios.svg"), svg + "</svg>\n").expect("the chart");
}
