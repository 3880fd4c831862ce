//! What a drawing has that its graph does not.

use serde::{Deserialize, Serialize};

/// What a headline needs in order to count what was drawn. The edges' `fires` name the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct Drawing {
    /// Whether its arrows are called flows, as in a process. Otherwise they are transitions.
    pub has_flows: bool,
    /// Its arrows that no edge stands for, since they never fire or are not attached.
    #[cfg_attr(feature = "server", schema(format = Int64, maximum = 4_294_967_295_u64))]
    pub unfired: u32,
}
