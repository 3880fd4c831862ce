//! What testers write in a cell in place of a state.

use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// No transition, or under From no state yet.
    Nothing,
    /// The event is not handled. A list may as well have a state of such a name, so only a matrix reads it bare.
    Refused,
    /// There is no way on from the state.
    Terminal,
    /// The state stays as it is.
    Same,
    /// Every state.
    Any,
    /// What the cell above says.
    Ditto,
}

const SIGNS: [(Mark, &str); 4] = [
    (Mark::Nothing, "n/a|n.a.|n.a|n/d|#n/a|k.a.|н/д|∅|/|／|×|✗|✘|✖|❌|🚫|⛔|[]|{}"),
    (Mark::Same, "=|↺|↻|⟲|⟳"),
    (Mark::Any, "*|＊|∗"),
    (Mark::Ditto, "\"|\"\"|''|”|“|„|″|〃|-\"-|^|↑|ditto|dito|dto.|idem|same as above|as above|同上"),
];

/// The only signs that are plain words.
const DITTO_WORDS: [&str; 5] = ["ditto", "dito", "idem", "same as above", "as above"];

const WORDS: [(Mark, &str); 5] = [
    (
        Mark::Nothing,
        "none|nothing|na|no transition|no transitions|not allowed|not possible|not applicable|keiner|kein|keine|aucun|ninguno|nenhum|нет|无|\
         なし",
    ),
    (
        Mark::Refused,
        "x|invalid|illegal|impossible|forbidden|ignore|ignored|nop|no-op|null|can't happen|cannot happen|ungültig|\
         invalide|inválido|недопустимо|忽略|無視|不可",
    ),
    (Mark::Terminal, "terminal|final|end|terminal state|final state|end state"),
    (
        Mark::Same,
        "same|same state|self|stay|stays|no change|unchanged|gleich|unverändert|bleibt|inchangé|même état|mismo|\
         sin cambio|sin cambios|mesmo|sem alteração|без изменений|不变|保持|変化なし|遷移なし",
    ),
    (
        Mark::Any,
        "any|anything|anywhere|any state|any status|any other|any other state|all|all states|every state|beliebig|alle|jeder|tous|tout|\
         cualquiera|cualquier estado|todos|qualquer|qualquer estado|любое|любой|все|任意|任何|任意状态|任何状态|所有状态|\
         任意の状態|すべて|全状態",
    ),
];

fn index(lists: &[(Mark, &'static str)]) -> HashMap<&'static str, Mark> {
    lists.iter().flat_map(|&(mark, words)| words.split('|').map(move |word| (word, mark))).collect()
}

fn look_up(index: &HashMap<&str, Mark>, text: &str) -> Option<Mark> {
    // No mark is long or holds a digit or `_`, which spares the names of large generated tables the search.
    let mut buffer = [0; 40];
    if text.len() > buffer.len() || text.bytes().any(|byte| byte.is_ascii_digit() || byte == b'_') {
        return None;
    }
    if text.is_ascii() {
        let lowered = &mut buffer[..text.len()];
        lowered.copy_from_slice(text.as_bytes());
        lowered.make_ascii_lowercase();
        return index.get(str::from_utf8(lowered).ok()?).copied();
    }
    // An emoji may be followed by the selector of its coloured form.
    index.get(text.trim_end_matches('\u{FE0F}').to_lowercase().as_str()).copied()
}

pub(super) fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}

pub(super) fn is_dash(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(|letter| matches!(letter, '-' | '‐'..='―' | '−' | '－' | 'ー' | '─'))
}

/// The mark that a cell is for certain: a sign such as `-`, or a word in brackets such as `(same)`. A remark may
/// follow either, as in `— (terminal)` and `(none - final)`.
pub(super) fn sign(cell: &str) -> Option<Mark> {
    static INDEX: LazyLock<HashMap<&str, Mark>> = LazyLock::new(|| index(&SIGNS));
    if matches!(cell.as_bytes().last(), Some(b'0'..=b'9')) {
        return None;
    }
    // Most cells are only words, which is quicker to tell than to look up.
    if cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b' ') {
        return DITTO_WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell)).then_some(Mark::Ditto);
    }
    let bare = |text: &str| if is_dash(text) { Some(Mark::Nothing) } else { look_up(&INDEX, text) };
    if let Some(inside) =
        cell.strip_prefix(['(', '[', '<', '（']).and_then(|rest| rest.strip_suffix([')', ']', '>', '）']))
        && !inside.is_empty()
    {
        let head = before_remark(inside.split(',').next().unwrap_or(inside).trim());
        // `(A, B)` and `(x, y)` are no marks.
        return bare(head)
            .or_else(|| word(head).filter(|&word| word != Mark::Refused || head.len() > 1 || head == inside));
    }
    let is_dash_and_word =
        || cell.split_once(' ').is_some_and(|(dash, rest)| is_dash(dash) && word(rest) == Some(Mark::Terminal));
    bare(before_remark(cell)).or_else(|| is_dash_and_word().then_some(Mark::Nothing))
}

/// The mark that a cell is, unless a state has that name: `same`, `none`, `Any`.
pub(super) fn word(cell: &str) -> Option<Mark> {
    static INDEX: LazyLock<HashMap<&str, Mark>> = LazyLock::new(|| index(&WORDS));
    look_up(&INDEX, before_remark(cell))
}

/// Whether a guard or a result only says that there is none.
pub(super) fn is_nothing(cell: &str) -> bool {
    sign(cell).or_else(|| word(cell).filter(|_| !cell.contains(' '))) == Some(Mark::Nothing)
}

/// Whether a bare word says that a state has no way on. `end` and `final` are as often an event or a state.
pub(super) fn is_terminal(cell: &str) -> bool {
    word(cell) == Some(Mark::Terminal) && cell.starts_with(['t', 'T'])
}

/// A cell up to its first bracket, dash or colon.
pub(super) fn before_remark(cell: &str) -> &str {
    let opens_remark = |&(at, _): &(usize, &str)| {
        at > 0 && [" (", "（", " - ", " – ", " — ", ": ", "; "].iter().any(|opening| cell[at..].starts_with(opening))
    };
    cell.match_indices([' ', '（', ':', ';']).find(opens_remark).map_or(cell, |(at, _)| &cell[..at])
}

/// What a cell of a state-by-state matrix says of its pair of states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tick {
    Yes,
    No,
    /// `x`, which is yes where it is the only mark, and no beside a tick.
    Cross,
}

const TICKS: [(Tick, &str); 3] = [
    (Tick::Yes, "1|y|yes|true|ok|allowed|valid|legal|+|ja|j|oui|sí|si|sim|да|是|可|✓|✔|☑|✅|√|●|○|〇|◯|•|*"),
    (Tick::No, "0|n|no|false|.|inf|∞|nein|non|não|否"),
    (Tick::Cross, "x|×|х"),
];

/// The tick that a cell is or opens with, and the text after it, as in `✅ submit`.
pub(super) fn tick(cell: &str) -> Option<(Tick, &str)> {
    static INDEX: LazyLock<HashMap<&str, Tick>> = LazyLock::new(|| {
        TICKS.iter().flat_map(|&(tick, words)| words.split('|').map(move |word| (word, tick))).collect()
    });
    let first = cell.chars().next()?;
    let (head, rest) = match first.is_ascii() || first.is_alphabetic() {
        true => (before_remark(cell), ""),
        false => cell.split_at(first.len_utf8()),
    };
    let is_nothing = || match sign(head) {
        Some(sign) => matches!(sign, Mark::Nothing | Mark::Refused | Mark::Terminal),
        None => matches!(word(head), Some(Mark::Nothing | Mark::Refused)) || is_terminal(head),
    };
    let tick = INDEX.get(head.to_lowercase().as_str()).copied().or_else(|| is_nothing().then_some(Tick::No))?;
    Some((tick, rest.trim_start_matches('\u{FE0F}').trim()))
}
