//! The clusters that are composite states: those that `lhead` or `ltail` draws an edge to, or that have a start point.
//!
//! Graphviz cannot join an edge to a cluster, so tools put a point or an invisible node inside and clip the edge at the
//! border. Such an anchor stands for its cluster, and an unlabelled edge from it to a state inside is the initial one.

use std::collections::HashMap;

use super::attributes::Attribute;
use super::marks::Look;
use super::parser::{Edge, File, FileNode};
use crate::error::Result;
use crate::graph::IdVec;
use crate::import::builder::ModelBuilder;

/// Clusters are known by their positions in the file's list.
pub(super) struct Clusters<'f, 'a> {
    file: &'f File<'a>,
    by_name: HashMap<&'f str, usize>,
    /// For each cluster: whether it holds a node that is not blank.
    holds_state: Vec<bool>,
    /// For each cluster: whether an edge leads into it from a node outside.
    is_entered: Vec<bool>,
    /// The cluster that each anchor stands for.
    pub anchors: HashMap<FileNode, usize>,
}

impl<'f, 'a> Clusters<'f, 'a> {
    /// `nodes` and `edges` are those of one graph of the file.
    pub fn of(
        file: &'f File<'a>,
        nodes: &[FileNode],
        edges: &[&Edge],
        looks: &IdVec<FileNode, Look>,
        builder: &mut ModelBuilder,
    ) -> Result<Self> {
        let flags = vec![false; file.clusters.len()];
        let mut clusters = Self {
            file,
            by_name: HashMap::new(),
            holds_state: flags.clone(),
            is_entered: flags,
            anchors: HashMap::new(),
        };
        if file.clusters.is_empty() {
            return Ok(clusters);
        }
        for &node in nodes {
            for cluster in file.clusters_around(node) {
                clusters.by_name.insert(&file.clusters[cluster].name, cluster);
                clusters.holds_state[cluster] |= !looks[node].is_blank();
            }
        }
        for edge in edges {
            for cluster in file.clusters_around(edge.to).take_while(|&cluster| !file.is_in(edge.from, cluster)) {
                clusters.is_entered[cluster] = true;
            }
            for (node, attribute) in [(edge.from, Attribute::LTail), (edge.to, Attribute::LHead)] {
                if let Some(cluster) = clusters.named(edge, attribute, builder)?.filter(|_| looks[node].is_blank()) {
                    clusters.anchors.insert(node, cluster);
                }
            }
        }
        Ok(clusters)
    }

    /// The cluster that an edge's `ltail` or `lhead` names, if that end of the edge is inside it.
    pub fn named(&self, edge: &Edge, attribute: Attribute, builder: &mut ModelBuilder) -> Result<Option<usize>> {
        let node = if attribute == Attribute::LTail { edge.from } else { edge.to };
        let Some(name) = edge.attributes.get(attribute, builder)? else { return Ok(None) };
        Ok(self.by_name.get(&*name.text).copied().filter(|&cluster| self.file.is_in(node, cluster)))
    }

    /// The innermost cluster that holds both a node and some state. Any inside that are there for layout.
    pub fn home(&self, node: FileNode) -> Option<usize> {
        self.file.clusters_around(node).find(|&cluster| self.holds_state[cluster])
    }

    /// The cluster that a start point is the initial state of. One that nothing enters only frames a machine, unless it is
    /// part of a cluster that is entered.
    pub fn started_by(&self, edge: &Edge) -> Option<usize> {
        let home = self.home(edge.from).filter(|&home| self.file.is_in(edge.to, home))?;
        self.file.clusters_around(edge.from).any(|cluster| self.is_entered[cluster]).then_some(home)
    }
}
