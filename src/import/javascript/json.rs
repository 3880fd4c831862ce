//! A machine's configuration as JSON, with the place in the source of each value.

pub(super) struct Json {
    /// The byte of the source that it comes from.
    pub at: usize,
    pub value: Value,
}

pub(super) enum Value {
    Text(String),
    Switch(bool),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn text(at: usize, text: impl Into<String>) -> Self {
        Self { at, value: Value::Text(text.into()) }
    }

    pub fn list(at: usize, items: Vec<Self>) -> Self {
        Self { at, value: Value::List(items) }
    }

    pub fn object(at: usize, fields: impl IntoIterator<Item = (impl Into<String>, Self)>) -> Self {
        Self { at, value: Value::Object(fields.into_iter().map(|(key, value)| (key.into(), value)).collect()) }
    }

    /// `{"type": kind}`, with any further fields.
    pub fn typed(at: usize, kind: &str, fields: impl IntoIterator<Item = (&'static str, Self)>) -> Self {
        Self::object(at, [("type", Self::text(at, kind))].into_iter().chain(fields))
    }

    /// Writes each value on a new line, and adds its place to `origins`.
    pub fn write(&self, out: &mut String, origins: &mut Vec<usize>) {
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        out.push('\n');
        origins.push(self.at);
        let (members, [open, close]): (Vec<_>, _) = match &self.value {
            Value::Text(text) => return out.push_str(&quoted(text)),
            Value::Switch(is_on) => return out.push_str(&is_on.to_string()),
            Value::List(items) => (items.iter().map(|item| (None, item)).collect(), ['[', ']']),
            Value::Object(fields) => (fields.iter().map(|(key, value)| (Some(key), value)).collect(), ['{', '}']),
        };
        out.push(open);
        for (position, (key, value)) in members.into_iter().enumerate() {
            out.extend((position > 0).then_some(','));
            out.extend(key.map(|key| quoted(key) + ":"));
            value.write(out, origins);
        }
        out.push(close);
    }
}
