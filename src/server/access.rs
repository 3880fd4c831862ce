//! Who may make the server work: the bearer token, and pages of other sites.

use axum::http::header::{AUTHORIZATION, ORIGIN};
use axum::http::{HeaderMap, Uri};
use subtle::ConstantTimeEq;

use super::settings::Settings;
use crate::error::{Error, ErrorCode, Result};

pub(super) fn check(headers: &HeaderMap, settings: &Settings) -> Result<()> {
    if is_cross_site(headers)
        && !settings.cors_origins().iter().any(|origin| origin == "*" || Some(origin) == headers.get(ORIGIN))
    {
        let detail = "The browser says that a page of another site sent this request. To let that page use the server, \
                      start the server with the page's origin in `--cors-origin`. Behind a proxy, have that pass on \
                      `Host` or `X-Forwarded-Host`.";
        return Err(Error::new(ErrorCode::CrossSite, detail));
    }
    settings.token().map_or(Ok(()), |token| authorize(headers, token))
}

/// A page may send a plain POST anywhere without asking first, to a server on its user's own machine too.
fn is_cross_site(headers: &HeaderMap) -> bool {
    if let Some(site) = headers.get("sec-fetch-site") {
        return site.as_bytes().eq_ignore_ascii_case(b"cross-site");
    }
    // Browsers leave that header out at a plain `http://` host name, but send `Origin` with every POST. Our own page adds
    // a header, since a proxy may hide the host. A browser would ask the server before it let another site add one.
    let Some(origin) = headers.get(ORIGIN).filter(|_| !headers.contains_key("testpaths-page")) else { return false };
    let Ok(origin) = Uri::try_from(origin.as_bytes()) else { return true };
    let port = origin.port_u16().unwrap_or(if origin.scheme_str() == Some("https") { 443 } else { 80 });
    let is_origin = |host: Uri| {
        // A proxy often passes the name on without its port.
        host.host().zip(origin.host()).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
            && host.port_u16().is_none_or(|own| own == port)
    };
    !hosts(headers).filter_map(|host| host.parse().ok()).any(is_origin)
}

/// The host that the request was sent to, and those that proxies say it was first sent to.
fn hosts(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    let items = |name: &'static str| {
        let lists = headers.get_all(name).into_iter().filter_map(|list| list.to_str().ok());
        lists.flat_map(|list| list.split([',', ';'])).map(str::trim)
    };
    let forwarded = items("forwarded").filter_map(|item| Some(item.strip_prefix("host=")?.trim_matches('"')));
    items("host").chain(items("x-forwarded-host")).chain(forwarded)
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
