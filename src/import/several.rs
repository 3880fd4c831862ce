//! Several files as one model. Only GraphWalker's formats say how files connect: by their shared states.

use super::builder::ModelBuilder;
use super::file::{File, OpenFile, ReadOptions};
use super::format::Format;
use super::walker::{self, Chart};
use super::{ends, graphml};
use crate::api::{IndexedModel, Warning, WarningCode};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::limits::Limits;
use crate::words::{quoted, some_of};

pub(super) enum Several<'a> {
    Joined(Box<IndexedModel>),
    /// The file that `name` picks of some that cannot be joined, and the warning that the others were left out.
    Picked(OpenFile<'a>, Box<Warning>),
}

pub(super) fn read<'a>(
    files: &[File<'a>],
    options: ReadOptions,
    limits: &Limits,
    control: &Control,
) -> Result<Several<'a>> {
    let name = options.name;
    let names: Vec<String> =
        (1..).zip(files).map(|(number, file)| file.name.map_or(format!("{number}"), str::to_owned)).collect();
    let mut open = Vec::new();
    for (file, name) in files.iter().zip(&names) {
        let file = file.open(options, limits, control).map_err(|error| in_file(error, name))?;
        // A picture's text is unpacked, so only that of the files that are joined is kept.
        open.push(Some(file).filter(|file| matches!(file.format, Format::GraphWalker | Format::GraphMl)));
    }
    let Some(apart) = open.iter().position(Option::is_none) else {
        let open: Vec<OpenFile> = open.into_iter().flatten().collect();
        return Ok(Several::Joined(Box::new(join(&open, &names, name, limits, control)?)));
    };
    let Some(picked) = names.iter().position(|known| Some(known.as_str()) == name) else {
        let detail = format!(
            "Several files make one model only in GraphWalker's JSON and in GraphML, whose shared states join them, and \
             {} is neither. Put the whole model in one file, or pick a file with `name`: {}.",
            quoted(&names[apart]),
            some_of(names.iter().map(String::as_str)),
        );
        return Err(Error::new(ErrorCode::SeveralGraphs, detail).with_choices(names));
    };
    let others = names.iter().enumerate().filter(|&(position, _)| position != picked).map(|(_, name)| name.as_str());
    let message = format!("Only the file in `name` was read. These were left out: {}.", some_of(others));
    let warning = Box::new(Warning::new(WarningCode::IgnoredFile, message));
    Ok(Several::Picked(files[picked].open(options, limits, control)?, warning))
}

fn in_file(error: Error, name: &str) -> Error {
    error.with_advice(&format!("This is in the file {}.", quoted(name)))
}

fn join(
    files: &[OpenFile],
    names: &[String],
    name: Option<&str>,
    limits: &Limits,
    control: &Control,
) -> Result<IndexedModel> {
    let mut builder = ModelBuilder::new("", name, limits, control);
    let (mut charts, mut vertices, mut links) = (Vec::new(), 0, 0);
    for (file, name) in files.iter().zip(names) {
        builder.text = &file.text;
        for chart in charts_of(&mut builder, file).map_err(|error| in_file(error, name))? {
            (vertices, links) = (vertices + chart.vertices.len(), links + chart.links.len());
            builder.room("nodes", vertices, limits.max_nodes)?;
            builder.room_for_edges(links)?;
            charts.push(chart);
        }
        let named = |guess: Warning| guess.in_file(name);
        builder.model.warnings.extend(file.guess.clone().map(named));
    }
    builder.text = "";
    walker::join_files(&mut builder, charts)?;
    ends::assume(&mut builder)?;
    builder.finish()
}

fn charts_of(builder: &mut ModelBuilder, file: &OpenFile) -> Result<Vec<Chart>> {
    let mut charts = match file.format {
        Format::GraphMl => graphml::charts(builder, file.stem())?,
        _ => walker::json::charts(builder)?.0,
    };
    if let [only @ Chart { name: None, .. }] = &mut charts[..] {
        only.name = file.stem().map(str::to_owned);
    }
    charts.iter().try_for_each(|chart| chart.check(builder))?;
    Ok(charts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Model;
    use crate::error::Place;
    use crate::import::read_files;

    const LOGIN: &str = "<graphml><graph edgedefault='directed'><node id='n0'><data key='label'>Start</data></node>\
        <node id='n1'><data key='label'>v_Home SHARED:Home</data></node><edge id='e0' source='n0' target='n1'/></graph></graphml>";
    const CART: &str = r#"{"vertices": [{"id": "n1", "sharedState": "Home"}, {"id": "n2"}],
        "edges": [{"id": "e0", "sourceVertexId": "n1", "targetVertexId": "n2"}]}"#;

    fn read(files: &[(&str, &str)], name: Option<&str>) -> Result<Model> {
        let files: Vec<File> =
            files.iter().map(|&(name, text)| File { name: Some(name), bytes: text.as_bytes() }).collect();
        Ok(read_files(
            &files,
            ReadOptions { name, ..ReadOptions::default() },
            &[],
            &Limits::default(),
            &Control::new(),
        )?
        .into_request()
        .graph)
    }

    fn codes(model: &Model) -> Vec<&str> {
        model.warnings.iter().map(|warning| warning.code).collect()
    }

    #[test]
    fn shared_states_join_files_of_both_formats_under_their_names() {
        let model = read(&[("C:\\models\\Cart.json", CART), ("models/Login.graphml", LOGIN)], None).unwrap();
        let edges: Vec<_> =
            model.edges.iter().map(|edge| (edge.id.as_deref().unwrap(), &*edge.from, &*edge.to)).collect();
        assert_eq!(edges, [("Cart/e0", "Cart/n1", "n2"), ("Login/e0", "n0", "Cart/n1")]);
        assert_eq!(
            (model.name.as_deref(), &model.sources[..], codes(&model)),
            (Some("Login"), &["n0".to_owned()][..], vec![])
        );
    }

    #[test]
    fn name_outranks_the_files_name_and_a_models_own_name_outranks_both() {
        let named = |file, text, name| read(&[(file, text)], name).unwrap();
        assert_eq!(named("a/Door.csv", "from,to\na,b", None).name.as_deref(), Some("Door"));
        assert_eq!(named("Login.graphml", LOGIN, Some("Shop")).graphwalker[0].name.as_deref(), Some("Shop"));
        let own = named("a.json", r#"{"name": "Own", "edges": [["a", "b"]]}"#, Some("Other"));
        assert_eq!((own.name.as_deref(), codes(&own)), (Some("Own"), vec!["name_ignored"]));
    }

    #[test]
    fn no_file_is_left_out_without_a_word() {
        let apart = CART.replace("Home", "Away");
        for (other, text, choices, picked) in
            [("b.json", &*apart, ["a", "b"], "a"), ("b.csv", "from,to\nx,y", ["a.graphml", "b.csv"], "b.csv")]
        {
            let files = [("a.graphml", LOGIN), (other, text)];
            let error = read(&files, None).unwrap_err();
            assert_eq!((error.code(), error.choices()), (ErrorCode::SeveralGraphs, &choices.map(String::from)[..]));
            let model = read(&files, Some(picked)).unwrap();
            assert!(model.edges.len() == 1 && codes(&model).contains(&"ignored_file"));
        }
    }

    #[test]
    fn an_error_names_its_file_and_the_line_there() {
        let broken = CART.replace(r#""targetVertexId": "n2""#, r#""targetVertexId": "n9""#);
        let error = read(&[("Login.graphml", LOGIN), ("Cart.json", &broken)], None).unwrap_err();
        assert_eq!(error.place(), Some(&Place::Text { line: 2, column: 19 }));
        assert!(error.to_string().ends_with("the file \"Cart.json\"."), "{error}");
    }
}
