//! GraphWalker's and AltWalker's JSON: `{"models": [...]}`, or one model alone.

use super::{Chart, IGNORED, Label, Link, Vertex};
use crate::api::WarningCode;
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::json::{Document, Json};
use crate::import::text::offset;

const UNKNOWN: Note = Note {
    code: WarningCode::UnknownField,
    message: "Fields that GraphWalker does not have were left out: {}. Check their spelling.",
};

pub(in crate::import) fn read(builder: &mut ModelBuilder, file_name: Option<&str>) -> Result<()> {
    let (mut charts, name) = charts(builder)?;
    if let [only @ Chart { name: None, .. }] = &mut charts[..] {
        only.name =
            builder.take_wanted().filter(|&wanted| wanted != "1").or(name.as_deref()).or(file_name).map(str::to_owned);
    }
    super::join(builder, charts)?;
    // The file's own name is for all its models together.
    if builder.model.name.is_none() || (builder.model.graphwalker.len() > 1 && name.is_some()) {
        builder.model.name = name;
    }
    Ok(())
}

/// The models of the builder's text, and the name that it gives them together.
pub(in crate::import) fn charts(builder: &mut ModelBuilder) -> Result<(Vec<Chart>, Option<String>)> {
    let (mut json, root) = Document::open(builder.text, builder.limits, builder.control)?;
    let mut reader = Reader { builder, vertices: 0, links: 0 };
    let (mut charts, mut name) = (None, None);
    json.fields(root, "an object with `models`", |json, field, value| {
        match field {
            "models" => {
                let most = reader.builder.limits.max_nodes;
                charts = Some(json.list(value, "model", most, |json, model| reader.chart(json, model))?);
            }
            "name" => name = text(json, value)?,
            _ => {}
        }
        Ok(())
    })?;
    let charts = match charts {
        Some(charts) => charts,
        None => vec![reader.chart(&mut json, root)?],
    };
    if charts.is_empty() {
        return Err(Error::invalid("The file has no models. Add one, with its `vertices` and `edges`.").at("/models"));
    }
    Ok((charts, name))
}

struct Reader<'r, 'a> {
    builder: &'r mut ModelBuilder<'a>,
    vertices: usize,
    links: usize,
}

impl<'a> Reader<'_, 'a> {
    fn chart(&mut self, json: &mut Document<'a>, model: Json<'a>) -> Result<Chart> {
        let limits = self.builder.limits;
        let mut chart = Chart { at: offset(self.builder.text, model.raw()), ..Chart::default() };
        json.fields(model, "a model with `vertices` and `edges`", |json, field, value| {
            match field {
                _ if value.is_null() => {}
                "name" => chart.name = text(json, value)?,
                "startElementId" => chart.start = id(json, value)?,
                "actions" => chart.actions = self.scripts(json, value)?,
                "vertices" => {
                    chart.vertices = json.list(value, "node", limits.max_nodes, |json, item| self.vertex(json, item))?
                }
                "edges" => {
                    chart.links = json.list(value, "edge", limits.max_edges, |json, item| self.link(json, item))?
                }
                "id" | "generator" | "properties" | "editor" => {}
                _ => self.leave_out(field, value),
            }
            Ok(())
        })?;
        Ok(chart)
    }

    fn vertex(&mut self, json: &mut Document<'a>, item: Json<'a>) -> Result<Vertex> {
        self.vertices += 1;
        self.builder.room("nodes", self.vertices, self.builder.limits.max_nodes)?;
        let mut vertex = Vertex { at: offset(self.builder.text, item.raw()), ..Vertex::default() };
        json.fields(item, "a vertex with an `id`", |json, field, value| {
            match field {
                _ if value.is_null() => {}
                "id" => vertex.id = json.id(value)?,
                "sharedState" => vertex.label.shared = text(json, value)?,
                _ => self.common_field(json, field, value, &mut vertex.label)?,
            }
            Ok(())
        })?;
        if vertex.id.is_empty() {
            return Err(self.builder.place(Error::invalid("This vertex has no `id`. Give it one."), vertex.at));
        }
        Ok(vertex)
    }

    fn link(&mut self, json: &mut Document<'a>, item: Json<'a>) -> Result<Link> {
        self.links += 1;
        self.builder.room_for_edges(self.links)?;
        let mut link = Link { at: offset(self.builder.text, item.raw()), ..Link::default() };
        json.fields(item, "an edge with a `targetVertexId`", |json, field, value| {
            match field {
                _ if value.is_null() => {}
                "id" => link.id = id(json, value)?,
                "sourceVertexId" => link.from = id(json, value)?,
                "targetVertexId" => link.to = json.id(value)?,
                "guard" => link.label.guard = script(json, value)?,
                _ => self.common_field(json, field, value, &mut link.label)?,
            }
            Ok(())
        })?;
        if link.to.is_empty() {
            let detail = "This edge has no `targetVertexId`. Lead it to a vertex, or remove it.";
            return Err(self.builder.place(Error::invalid(detail), link.at));
        }
        Ok(link)
    }

    /// A field that vertices and edges both have.
    fn common_field(&mut self, json: &mut Document<'a>, field: &str, value: Json<'a>, label: &mut Label) -> Result<()> {
        match field {
            "name" => label.name = text(json, value)?,
            "actions" => label.actions = self.scripts(json, value)?,
            "requirements" => label.tags = self.tags(json, value)?,
            "properties" => label.is_blocked = is_blocked(json, value)?,
            _ => self.leave_out(field, value),
        }
        Ok(())
    }

    fn scripts(&mut self, json: &mut Document<'a>, value: Json<'a>) -> Result<Vec<String>> {
        if value.is_text() {
            return Ok(text(json, value)?.into_iter().collect());
        }
        Ok(json.list(value, "action", self.builder.limits.max_edges, script)?.into_iter().flatten().collect())
    }

    fn tags(&mut self, json: &mut Document<'a>, value: Json<'a>) -> Result<Vec<String>> {
        if value.is_text() {
            return Ok(super::tags(&json.text(value)?));
        }
        let tag =
            |json: &mut Document<'a>, item| field_or_self(json, item, "key")?.map_or(Ok(None), |key| id(json, key));
        let tags = json.list(value, "requirement", self.builder.limits.max_edges, tag)?;
        Ok(tags.iter().flatten().map(|tag| tag.trim().to_owned()).filter(|tag| !tag.is_empty()).collect())
    }

    fn leave_out(&mut self, field: &str, value: Json) {
        let is_known = ["requirements", "weight", "dependency", "predefinedPathEdgeIds"].contains(&field);
        // Editors write these fields whether or not they are used.
        let is_set = value.raw().chars().any(|letter| letter.is_alphanumeric() && letter != '0');
        if is_set {
            let note = if is_known { IGNORED } else { UNKNOWN };
            self.builder.note_name(note.at(offset(self.builder.text, value.raw())), field);
        }
    }
}

fn text(json: &Document, value: Json) -> Result<Option<String>> {
    if value.is_null() {
        return Ok(None);
    }
    Ok(Some(json.text(value)?.trim().to_owned()).filter(|text| !text.is_empty()))
}

fn id(json: &Document, value: Json) -> Result<Option<String>> {
    Ok(Some(json.id(value)?).filter(|id| !id.is_empty()))
}

/// A guard or an action. Early versions of GraphWalker wrote one as `{"script": "…"}`.
fn script<'a>(json: &mut Document<'a>, value: Json<'a>) -> Result<Option<String>> {
    field_or_self(json, value, "script")?.map_or(Ok(None), |script| text(json, script))
}

fn is_blocked<'a>(json: &mut Document<'a>, properties: Json<'a>) -> Result<bool> {
    let blocked = field_or_self(json, properties, "blocked")?;
    Ok(blocked.is_some_and(|blocked| blocked.raw().trim_matches('"').eq_ignore_ascii_case("true")))
}

/// The field `name` of an object, and any other value as it is.
fn field_or_self<'a>(json: &mut Document<'a>, value: Json<'a>, name: &str) -> Result<Option<Json<'a>>> {
    if !value.is_object() {
        return Ok(Some(value));
    }
    let mut found = None;
    json.fields(value, "an object", |_, field, value| {
        found = found.or((field == name).then_some(value));
        Ok(())
    })?;
    Ok(found)
}
