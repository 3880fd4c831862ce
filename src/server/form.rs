//! `multipart/form-data`: several model files, and options that are too long for a query.

use std::convert::Infallible;

use axum::http::HeaderMap;
use axum::http::header::CONTENT_TYPE;
use futures_util::{FutureExt, stream};
use multer::Multipart;

use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::import;
use crate::operation::File;
use crate::options::{Options, in_option};

const MOST_PARTS: usize = 1000;

/// The line between the parts, if the body is a form.
pub(super) fn boundary(headers: &HeaderMap) -> Option<String> {
    multer::parse_boundary(headers.get(CONTENT_TYPE)?.to_str().ok()?).ok()
}

/// The model files of a form. A part that has the name of an option is that option.
pub(super) fn read(body: Vec<u8>, boundary: String, options: &mut Options, control: &Control) -> Result<Vec<File>> {
    let form = Multipart::new(stream::iter([Ok::<_, Infallible>(body)]), boundary);
    // The whole body is there, so the parser never has to wait.
    let files = parts(form, options, control).now_or_never().unwrap_or_else(|| Err(broken("it breaks off")))?;
    if files.is_empty() {
        return Err(Error::invalid("The form holds no model. Add one as a file, as in `curl -F files=@model.dot`."));
    }
    Ok(files)
}

async fn parts(mut form: Multipart<'_>, options: &mut Options, control: &Control) -> Result<Vec<File>> {
    let (mut files, mut fields) = (Vec::new(), Vec::new());
    for _ in 0..=MOST_PARTS {
        control.check()?;
        let Some(part) = form.next_field().await.map_err(broken)? else {
            return check_fields(&fields, &files).map(|()| files);
        };
        let field = part.name().unwrap_or_default().to_owned();
        let option = Options::is_known(&field).then(|| field.clone());
        let name = part.file_name().filter(|name| !name.is_empty()).map(str::to_owned);
        let bytes = Vec::from(part.bytes().await.map_err(broken)?);
        match option {
            // A browser sends an empty part for a field that was left blank.
            _ if bytes.is_empty() && name.is_none() && option.as_deref() != Some("include") => {}
            Some(option) if options.attach(&option, &bytes) => {}
            Some(option) => {
                options.set(&option, &import::json::text_of(&bytes).map_err(|error| in_option(&option, &error))?)?
            }
            None => {
                fields.push(field);
                files.push(File { name, bytes });
            }
        }
    }
    Err(Error::too_large(format!("The form has over {MOST_PARTS} parts. Send fewer files.")))
}

/// A model may come in a field of any name, so this refuses only a field that is far likelier to be a misspelt option.
fn check_fields(fields: &[String], files: &[File]) -> Result<()> {
    // How much a part looks like a model: by the name of its field, or else by being a file and like no option.
    let likeness =
        |field: &str, file: &File| match ["file", "model", "graph"].iter().any(|usual| field.starts_with(usual)) {
            true => 2,
            false => u8::from(file.name.is_some()) + u8::from(!Options::is_near(field)),
        };
    let parts = || fields.iter().zip(files).map(|(field, file)| (likeness(field, file), field));
    match (parts().min(), parts().max()) {
        (Some((least, field)), Some((most, _))) if least < most => {
            Err(Options::unknown(field).with_advice("If this field of the form holds a model, call it `files`."))
        }
        _ => Ok(()),
    }
}

fn broken(cause: impl std::fmt::Display) -> Error {
    let detail = format!(
        "The body is marked as multipart/form-data, but cannot be read as such: {cause}. Check its boundary, or send the file as it is."
    );
    Error::new(ErrorCode::Syntax, detail)
}
