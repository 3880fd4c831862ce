//! yEd's groups. One that no edge touches only groups; one that is linked is flattened as a composite state is.

use std::collections::{HashMap, HashSet};

use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::chart::{Placement, flatten_groups};
use crate::import::walker::{Chart, Link};

fn groups(chart: &Chart) -> HashSet<String> {
    chart.vertices.iter().filter_map(|vertex| vertex.group.clone()).collect()
}

/// Removes the groups that no edge touches. Their members move to the group around them.
pub(super) fn drop_unlinked(chart: &mut Chart) {
    let mut unlinked = groups(chart);
    chart.links.iter().flat_map(|link| link.from.iter().chain([&link.to])).for_each(|end| _ = unlinked.remove(end));
    // A group comes before its members.
    let mut around: HashMap<String, Option<String>> = HashMap::new();
    chart.vertices.retain_mut(|vertex| {
        vertex.group = vertex.group.take().and_then(|group| around.get(&group).cloned().unwrap_or(Some(group)));
        around.extend(unlinked.get(&vertex.id).map(|id| (id.clone(), vertex.group.clone())));
        !unlinked.contains(&vertex.id)
    });
}

/// Flattens the builder's graph, in which each group of `chart` is still a node.
pub(super) fn flatten(builder: &mut ModelBuilder, chart: &Chart) -> Result<()> {
    let around: HashMap<&str, &String> =
        chart.vertices.iter().filter_map(|vertex| Some((&*vertex.id, vertex.group.as_ref()?))).collect();
    if around.is_empty() {
        return Ok(());
    }
    flatten_groups(builder, |id| Placement { group: around.get(id).copied().cloned(), ..Placement::default() })
}

/// The same for a model that is yet to be joined with others.
pub(super) fn flatten_model(builder: &mut ModelBuilder, chart: &mut Chart) -> Result<()> {
    let groups = groups(chart);
    if groups.is_empty() {
        return Ok(());
    }
    let mut flat = ModelBuilder::new(builder.text, None, builder.limits, builder.control);
    chart.vertices.iter().try_for_each(|vertex| vertex.add_to(&vertex.id, &mut flat))?;
    // An edge's id is the position of its link, which its copies keep before a slash.
    for (position, link) in chart.links.iter().enumerate() {
        flat.connect(link.from.as_deref().unwrap_or_default(), &link.to, link.edge(position.to_string()))?;
    }
    flatten(&mut flat, chart)?;
    let flat = flat.finish()?;
    builder.model.warnings.extend(flat.warnings.clone());

    chart.vertices.retain(|vertex| !groups.contains(&vertex.id));
    let drawn = std::mem::take(&mut chart.links);
    for edge in &flat.edges {
        let id = edge.own_id.as_deref().unwrap_or_default();
        let (position, copy) = id.split_at(id.find('/').unwrap_or(id.len()));
        let Some(link) = position.parse().ok().and_then(|position: usize| drawn.get(position)) else { continue };
        let (id, fires) = (link.id.as_ref().map(|id| format!("{id}{copy}")), edge.details.fires.clone());
        let [from, to] = [edge.from, edge.to].map(|node| flat.node(node).id.clone());
        chart.links.push(Link { id, from: Some(from), to, fires, ..link.clone() });
    }
    Ok(())
}
