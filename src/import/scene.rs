//! What the readers of positions share: the edges behind each drawn arrow, and the way back to a plain picture.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::builder::{ModelBuilder, Note};
use crate::api::{IndexedModel, WarningCode};
use crate::graph::ids;
use crate::model::scene::{Arrow, Scene, Unusable};

const IGNORED: Note = Note {
    code: WarningCode::IgnoredPositions,
    message: "The picture shows the graph, and not the drawing as it was laid out, since {}. Check the drawing in its \
              editor. The tests are not affected.",
};

pub(super) const UNPLACED: Unusable = "a shape that an arrow touches has no position or no size";

/// The arrows that fire, by their names in `fires`.
pub(super) fn fired(model: &IndexedModel) -> HashMap<&str, Arrow> {
    let mut arrows: HashMap<&str, Arrow> = HashMap::new();
    for (id, edge) in ids(model.edges.len()).zip(&model.edges) {
        for (order, name) in edge.details.fires.iter().enumerate() {
            let arrow = arrows.entry(name).or_insert_with(|| Arrow { name: Some(name.clone()), ..Arrow::default() });
            arrow.edges.push(id);
            arrow.opened.extend((order == 0).then_some(id));
        }
    }
    arrows
}

/// Gives the model its scene, or else a warning.
pub(super) fn keep(scene: Result<Scene, Unusable>, builder: &mut ModelBuilder) {
    match scene.and_then(spread_out) {
        Ok(scene) => builder.model.scene = Some(Arc::new(scene)),
        Err(cause) => builder.note(IGNORED, || cause.to_owned()),
    }
}

/// A program that writes a drawing may put every shape in one place, and leave the layout to the editor.
fn spread_out(scene: Scene) -> Result<Scene, Unusable> {
    let linked = scene.shapes.iter().filter(|shape| shape.edges.is_some()).filter_map(|shape| shape.figures.first());
    let corners =
        Vec::from_iter(linked.map(|border| [border.bounds.corner.x, border.bounds.corner.y].map(f64::to_bits)));
    let places = corners.iter().collect::<HashSet<_>>().len();
    if 2 * places > corners.len() || corners.is_empty() {
        Ok(scene)
    } else {
        Err("its shapes lie on top of each other")
    }
}
