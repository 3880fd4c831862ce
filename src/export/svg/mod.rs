//! A picture of a model: as its author drew it, where the file says how, and otherwise as a graph.
//!
//! It has no script and no style sheet, so it can be shown anywhere. Its classes let a page restyle it. To light a path,
//! the page looks for positions in the model's lists: a node's in `data-node`, and an edge's in the `data-edges` of each
//! part that shows it and in the `data-edge` of the place for its number. `data-frame` is the view without the notes,
//! and `data-unseen` says what the drawing leaves out.

mod graph;
mod layout;
mod lines;
mod paint;
mod scene;
mod words;

use paint::{INK, text};
use words::{Style, Words};

use super::picture::{Mark, Picture};
use super::writer::{WriteResult, Writer};
use super::{escape, wording};
use crate::model::geometry::{Point, Rect};
use crate::model::scene::Pen;

const MOST_REMARKS: usize = 6;
const MARGIN: f64 = 24.0;
const CAPTION_TEXT: Style = Style { font_size: 12.0, line_height: 17.0, widest: 560.0, most_lines: 3 };
/// The length of a line in the legend, and the room for each entry.
const SAMPLE: f64 = 76.0;
const ENTRY_HEIGHT: f64 = 23.0;

pub(super) fn write(picture: &Picture, out: &mut Writer) -> WriteResult {
    match picture.checked.model.scene.as_deref() {
        Some(scene) => {
            let drawing = scene::Drawing::new(picture, scene, out.control())?;
            frame(picture, drawing.extent(), &drawing.remarks(), out, |out| drawing.write(out))
        }
        None => {
            let drawing = graph::Drawing::new(picture, out.control())?;
            frame(picture, drawing.extent(), &[], out, |out| drawing.write(out))
        }
    }
}

/// Writes the whole file around a `drawing` that fills `extent`. Below it go the legend, the caption and its own `remarks`.
fn frame(
    picture: &Picture,
    extent: Rect,
    remarks: &[String],
    out: &mut Writer,
    drawing: impl FnOnce(&mut Writer) -> WriteResult,
) -> WriteResult {
    let more = (picture.remarks.len() > MOST_REMARKS).then(|| "More are in the text output.".to_owned());
    let caption = picture.caption.iter().chain(remarks).chain(picture.remarks.iter().take(MOST_REMARKS)).chain(&more);
    let caption: Vec<Words> = caption.map(|line| CAPTION_TEXT.wrap(line)).collect();
    let legend = legend(picture);
    let widths = legend.iter().map(|(.., meaning)| SAMPLE + 10.0 + CAPTION_TEXT.width(meaning));
    let notes_width = widths.chain(caption.iter().map(|words| words.size.width)).fold(0.0, f64::max);
    let caption_height: f64 = caption.iter().map(|words| words.size.height + 4.0).sum();

    let width = (extent.size.x.max(notes_width) + 2.0 * MARGIN).ceil();
    let height = (extent.size.y + 2.0 * MARGIN + legend.len() as f64 * ENTRY_HEIGHT + caption_height).ceil();
    let (left, top) = ((extent.centre().x - width / 2.0).floor(), (extent.corner.y - MARGIN).floor());
    let Rect { corner, size } = extent.inset(-MARGIN);
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{left} {top} {width} {height}\" data-frame=\"{:.0} {:.0} {:.0} {:.0}\" data-unseen=\"{}\" \
         role=\"img\" aria-label=\"{}\" font-family=\"Inter, 'Segoe UI', Helvetica, Arial, sans-serif\">",
        corner.x,
        corner.y,
        size.x,
        size.y,
        escape::xml(&remarks.join(" ")),
        escape::xml(wording::present(&picture.checked.model.name).unwrap_or("The model's graph")),
    )?;
    writeln!(out, r##"<rect class="paper" x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff"/>"##)?;
    drawing(out)?;

    writeln!(out, r#"<g class="notes" fill="{INK}">"#)?;
    let (x, mut y) = (left + MARGIN, extent.corner.y + extent.size.y + MARGIN / 2.0);
    for (mark, badge, meaning) in legend {
        y += ENTRY_HEIGHT;
        let (half, line) = (SAMPLE / 2.0, paint::stroke(mark.look(), Pen::Thin));
        write!(out, r#"<g class="legend" transform="translate({} {:.1})">"#, x + half, y - ENTRY_HEIGHT / 2.0)?;
        write!(out, r#"<path d="M-{half} 0H{half}" {line}/>"#)?;
        badge.iter().try_for_each(|words| paint::badge(out, words, mark))?;
        text(out, &[meaning.to_owned()], &CAPTION_TEXT, Point::new(half + 10.0, 0.0), r#"class="meaning""#)?;
        out.text("</g>\n")?;
    }
    for words in &caption {
        y += words.size.height + 4.0;
        text(out, &words.lines, &CAPTION_TEXT, Point::new(x, y - words.size.height / 2.0), r#"class="caption""#)?;
        out.text("\n")?;
    }
    out.text("</g>\n</svg>\n")
}

/// The marks that a picture of coverage may hold, each with a badge that it may have, and its meaning.
fn legend(picture: &Picture) -> Vec<(Mark, Option<&'static str>, &'static str)> {
    let entry = |mark: Mark, badge| (mark, badge, mark.look().meaning);
    let model = &picture.checked.model;
    let has_unfired = model.scene.is_some() && model.drawing.is_some_and(|drawing| drawing.unfired > 0);
    let covered = match picture.counts {
        Some(_) => (Mark::Covered, Some("9"), "Covered, with the times that the log took it"),
        None => entry(Mark::Covered, None),
    };
    let entries = [
        (covered, true),
        (entry(Mark::Missing, Some("0")), true),
        (entry(Mark::Failed, Some("×")), picture.edges.contains(&Mark::Failed)),
        (entry(Mark::Suspect, Some("#1")), picture.has_suspects()),
        (entry(Mark::Lit, Some("1")), picture.has_test()),
        (entry(Mark::Uncoverable, None), has_unfired || picture.edges.iter().any(|&mark| mark < Mark::Plain)),
    ];
    entries.into_iter().filter_map(|(entry, is_held)| (picture.shows_coverage && is_held).then_some(entry)).collect()
}
