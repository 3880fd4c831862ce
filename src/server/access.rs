//! Who may make the server work: the bearer token, and pages of other sites.

use axum::http::HeaderMap;
use axum::http::header::{AUTHORIZATION, ORIGIN};
use subtle::ConstantTimeEq;

use super::settings::Settings;
use crate::error::{Error, ErrorCode, Result};

pub(super) fn check(headers: &HeaderMap, settings: &Settings) -> Result<()> {
    // A page may send a plain POST anywhere without asking first, to a server on its user's own machine too.
    let is_cross_site =
        headers.get("sec-fetch-site").is_some_and(|site| site.as_bytes().eq_ignore_ascii_case(b"cross-site"));
    if is_cross_site
        && !settings.cors_origins().iter().any(|origin| origin == "*" || Some(origin) == headers.get(ORIGIN))
    {
        let detail = "The browser says that a page of another site sent this request. To let that page use the server, \
                      start the server with the page's origin in `--cors-origin`.";
        return Err(Error::new(ErrorCode::CrossSite, detail));
    }
    settings.token().map_or(Ok(()), |token| authorize(headers, token))
}

fn authorize(headers: &HeaderMap, token: &str) -> Result<()> {
    let given = headers.get(AUTHORIZATION).and_then(|value| value.as_bytes().split_at_checked("Bearer ".len()));
    let detail = match given.filter(|(scheme, _)| scheme.eq_ignore_ascii_case(b"Bearer ")) {
        Some((_, given)) if given.trim_ascii().ct_eq(token.as_bytes()).into() => return Ok(()),
        Some(_) => "The token in the `Authorization` header is not this server's. Ask whoever runs it for the token.",
        None => "This server needs a token. Send the header `Authorization: Bearer <token>`.",
    };
    Err(Error::new(ErrorCode::Unauthorized, detail))
}
