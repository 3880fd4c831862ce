//! The clusters that are composite states: those that `lhead` or `ltail` draws an edge to, that a node is named
//! after, or that have a start point.
//!
//! Graphviz cannot join an edge to a cluster, so tools put a point or an invisible node inside and clip the edge at the
//! border. Such an anchor stands for its cluster, and an unlabelled edge from it to a state inside is the initial one.

use std::collections::HashMap;

use super::attributes::Attribute;
use super::labels::{self, Names};
use super::marks::Look;
use super::parser::{Cluster, Edge, File, FileNode};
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
        clusters.find_namesakes(nodes, looks, builder)?;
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

    /// Tools such as Stateless write `Busy -> Idle` for the cluster `clusterBusy`. A node that has a label of its own, or
    /// that is seen inside the cluster, is a state of the same name.
    fn find_namesakes(
        &mut self,
        nodes: &[FileNode],
        looks: &IdVec<FileNode, Look>,
        builder: &mut ModelBuilder,
    ) -> Result<()> {
        // A name that several clusters have stands for none.
        let mut named: HashMap<String, Option<usize>> = HashMap::new();
        for (position, cluster) in self.file.clusters.iter().enumerate().filter(|&(at, _)| self.holds_state[at]) {
            // Clusters are often just numbered, and so are nodes.
            let bare = cluster.name["cluster".len()..].trim_start_matches('_');
            let names = [&*cluster.name, bare].into_iter().filter(|name| name.contains(char::is_alphabetic));
            for name in names.map(str::to_owned).chain(title(cluster, builder)?) {
                named.entry(name).or_insert(Some(position)).take_if(|&mut known| known != position);
            }
        }
        for &node in nodes {
            let (name, attributes) = (&*self.file.nodes[node].name, &self.file.nodes[node].attributes);
            let Some(&Some(cluster)) = named.get(name) else { continue };
            let has_label = attributes.get(Attribute::Label, builder)?.is_some_and(|label| label.text != "\\N");
            let is_inside = self.file.is_in(node, cluster);
            let is_blank = looks[node].is_blank();
            if (is_inside && is_blank) || !(is_inside || is_blank || has_label) {
                self.anchors.insert(node, cluster);
            }
        }
        Ok(())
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

/// The name in a cluster's label.
pub(super) fn title(cluster: &Cluster, builder: &mut ModelBuilder) -> Result<Option<String>> {
    let Some(word) = cluster.attributes.get(Attribute::Label, builder)? else { return Ok(None) };
    Ok(labels::name(&labels::fields(builder, &word, false, Names { graph: &cluster.name, ..Names::default() })?))
}
