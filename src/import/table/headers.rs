//! The words that head a table's columns, in English, German, French, Spanish, Portuguese, Russian, Chinese and
//! Japanese. Each list has the plainest first, and is written without spaces.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    From,
    To,
    Label,
    Cost,
    Id,
    Guard,
    Action,
    Priority,
    Defs,
    Uses,
    /// Whether the row's transition is allowed, in a table that also lists those which are not.
    Valid,
    Inputs,
    Expect,
    Tags,
    /// Something for people to read, which is no event of a matrix.
    Remark,
}

/// The roles as the option `columns` names them. Of two names for one role, messages use the first.
pub(super) const KEYS: [(&str, Role); 16] = [
    ("from", Role::From),
    ("to", Role::To),
    ("event", Role::Label),
    ("label", Role::Label),
    ("guard", Role::Guard),
    ("action", Role::Action),
    ("expected", Role::Expect),
    ("expect", Role::Expect),
    ("cost", Role::Cost),
    ("id", Role::Id),
    ("priority", Role::Priority),
    ("tags", Role::Tags),
    ("defs", Role::Defs),
    ("uses", Role::Uses),
    ("valid", Role::Valid),
    ("inputs", Role::Inputs),
];

const FROM: &str = "from fromstate fromnode source sourcestate sourcenode sourceid src currentstate presentstate \
    startstate startnode oldstate previousstate initialstate 遷移元 遷移前 现态 原态";
const TO: &str = "to tostate tonode target targetstate targetnode targetid dst dest destination destinationstate \
    nextstate newstate endstate endnode resultingstate finalstate goesto movesto leadsto transitionsto transitionto \
    遷移先 遷移後 次态";

/// Headers of a column with several targets in a cell.
const TARGETS: &str = "targets destinations successors neighbours neighbors adjacent \
    allowedtransitions validtransitions possibletransitions legaltransitions allowednext validnext allowedto cangoto \
    canmoveto cantransitionto maygoto maymoveto canbecome nachfolger erlaubteübergänge folgezustände successeurs \
    étatssuivants transitionsautorisées transitionspossibles sucesores estadossiguientes transicionespermitidas \
    sucessores próximosestados transiçõespermitidas следующиесостояния допустимыепереходы 可转换到 可流转到 遷移可能な状態";

/// A header may be a noun of these with a word of `BEFORE` or `AFTER` on either side: `Starting status`.
const STATE: &str = "state status node screen page stage zustand état statut estado estatus situação состояние \
    статус 状态 狀態 状態 ステータス 画面";
const STATES: &str = "states statuses nodes screens pages";
const BEFORE: &str = "from source current present start starting begin beginning old previous prev prior initial \
    original origin before pre given ausgangs aktueller aktuell alter start anfangs quell ist vorheriger von vor \
    actuel courant départ origine précédent ancien actual inicial origen anterior atual origem текущее текущий \
    исходное исходный начальное начальный старый предыдущее 当前 當前 目前 初始 起始 开始 源 原 前 前置 現在の 現在 現 元の \
    前の 遷移元 遷移前 遷移前の 開始";
const AFTER: &str = "to target destination dest next new end ending resulting result resultant final finish expected \
    following after post successor allowed folge ziel neuer nächster end nach nachfolge soll erwarteter suivant cible arrivée nouvel nouveau \
    prochain attendu siguiente nuevo destino próximo esperado resultante seguinte novo nova следующее следующий новое \
    новый конечное конечный целевое целевой ожидаемое 下一 下一个 下个 目标 目標 新 结束 后 后续 后置 预期 期望 次の 次 遷移先 \
    遷移後 遷移後の 終了";

/// One of these may stand before any plain header of To: `Permitted next states`.
const ADJECTIVES: [&str; 7] = ["allowed", "permitted", "valid", "legal", "possible", "expected", "next"];

/// Headers that are also names of states and events, so that the cells below them have the last word.
const LOOSE_FROM: &str = "state current origin start";
const LOOSE_TO: &str = "next end state";

/// Words that are too common to be headers, but for side by side.
const PAIRS: [(&str, &str); 9] = [
    ("von quelle", "nach zu ziel"),
    ("de desde depuis", "a vers para hacia hasta"),
    ("source origine origen origem départ", "cible destino arrivée"),
    ("из от откуда", "в к до куда"),
    ("从 源 起点 来源", "到 至 目标 终点"),
    ("before vorher avant antes", "after nachher après después depois"),
    ("old previous", "new"),
    ("starting", "ending expected"),
    ("given", "then"),
];

const OTHERS: [(Role, &str); 13] = [
    (
        Role::Label,
        "label event trigger input transition action step name stimulus description condition events eventname \
         triggeredby triggerevent triggeringevent inputevent useraction command operation when ereignis auslöser \
         eingabe übergang événement déclencheur entrée evento disparador entrada transición gatilho transição событие \
         триггер вход переход 事件 触发事件 触发 输入 操作 イベント トリガー 入力 aktion acción ação действие 动作 アクション \
         触发条件 条件",
    ),
    (Role::Cost, "cost costs weight kosten coût costo coste custo стоимость 成本 コスト"),
    (Role::Id, "id edgeid transitionid"),
    (
        Role::Guard,
        "guard guardcondition condition guards conditions precondition preconditions bedingung wächter garde \
         condición guarda condição условие 条件 守卫 守卫条件 ガード ガード条件",
    ),
    (
        Role::Action,
        "action actions effect effects sideeffect sideeffects transitionaction transitionactions \
         actionsontransition systemaction aktion aktionen effet \
         acción acciones efecto ação ações efeito действие действия 动作 アクション 動作 処理",
    ),
    (Role::Priority, "priority prio importance priorität priorité prioridad prioridade приоритет 优先级 優先度"),
    (Role::Defs, "defs def defines definitions"),
    (Role::Uses, "uses use"),
    (Role::Inputs, "inputs asks data testdata inputdata input eingaben entrées entradas данные 输入数据 入力値"),
    (
        Role::Valid,
        "valid isvalid validity allowed permitted legal gültig erlaubt valide válido permitido допустим 合法 可否",
    ),
    (
        Role::Expect,
        "expect expected expectedresult expectedresults expectedoutput expectedoutcome expectedbehaviour \
         expectedbehavior expectedresponse expectedaction expectation output outputs outcome result response \
         systemresponse then erwartet erwartetesergebnis ergebnis ausgabe reaktion résultatattendu attendu résultat \
         sortie resultadoesperado esperado resultado salida saída ожидаемыйрезультат результат выход 预期结果 期望结果 \
         预期 结果 输出 期待結果 期待値 期待される結果 結果 出力",
    ),
    (
        Role::Tags,
        "tags tag requirement requirements requirementid requirementids req reqs reqid story stories userstory \
         storyid anforderung anforderungen exigence exigences requisito requisitos требование требования теги 需求 \
         需求编号 标签 要件 タグ",
    ),
    (
        Role::Remark,
        "description meaning note notes comment comments remark remarks details owner role actor type kind colour \
         color date probability no nr number who reason why beschreibung bemerkung kommentar commentaire remarque \
         descripción comentario notas descrição observação описание комментарий примечание 描述 说明 备注 説明 備考",
    ),
];

/// What a header says of a column in one role.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    /// The lower, the plainer.
    pub rank: usize,
    /// Whether the word may as well be a state or an event.
    pub is_loose: bool,
    /// Whether its cells list several states.
    pub is_plural: bool,
}

#[derive(Default)]
struct Vocabulary(HashMap<String, Vec<(Role, Meaning)>>);

impl Vocabulary {
    fn add(&mut self, role: Role, words: &str, meaning: &mut Meaning) {
        for word in words.split(' ') {
            meaning.rank += 1;
            self.0.entry(fold(word)).or_default().push((role, *meaning));
        }
    }

    fn add_compounds(&mut self, role: Role, qualifiers: &str, nouns: &str, meaning: &mut Meaning) {
        let nouns: Vec<String> = nouns.split(' ').map(fold).collect();
        for qualifier in qualifiers.split(' ').map(fold) {
            meaning.rank += 1;
            for noun in nouns.iter().filter(|noun| noun.is_ascii() == qualifier.is_ascii()) {
                for compound in [format!("{qualifier}{noun}"), format!("{noun}{qualifier}")] {
                    self.0.entry(compound).or_default().push((role, *meaning));
                }
            }
        }
    }
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let mut all = Vocabulary::default();
    let mut meaning = Meaning { rank: 0, is_loose: false, is_plural: false };
    all.add(Role::From, FROM, &mut meaning);
    all.add(Role::To, TO, &mut meaning);
    for (role, words) in OTHERS {
        all.add(role, words, &mut meaning);
    }
    all.add_compounds(Role::From, BEFORE, &format!("{STATE} {STATES}"), &mut meaning);
    all.add_compounds(Role::To, AFTER, STATE, &mut meaning);
    let mut loose = Meaning { is_loose: true, ..meaning };
    all.add(Role::From, LOOSE_FROM, &mut loose);
    all.add(Role::From, &format!("{STATE} {STATES}"), &mut loose);
    all.add(Role::To, LOOSE_TO, &mut loose);
    let mut plural = Meaning { is_loose: false, is_plural: true, ..loose };
    all.add(Role::To, TARGETS, &mut plural);
    all.add_compounds(Role::To, AFTER, STATES, &mut plural);
    all
});

static FOLDED_PAIRS: LazyLock<Vec<[Vec<String>; 2]>> = LazyLock::new(|| {
    PAIRS.iter().map(|(from, to)| [from, to].map(|words| words.split(' ').map(fold).collect())).collect()
});

/// What a [folded](fold) header means in this role, if it can have it.
pub(super) fn meaning(name: &str, role: Role) -> Option<Meaning> {
    let look_up = |name: &str| Some(VOCABULARY.0.get(name)?.iter().find(|(known, _)| *known == role)?.1);
    look_up(name).or_else(|| {
        let rest = ADJECTIVES.iter().find_map(|adjective| name.strip_prefix(adjective))?;
        // `Valid to` heads a column of dates.
        look_up(rest).filter(|meaning| role == Role::To && !meaning.is_loose && rest != "to")
    })
}

/// Whether a header, as it is written, can have one of these roles.
pub(super) fn can_be(header: &str, roles: &[Role]) -> bool {
    let name = fold(header);
    roles.iter().any(|&role| meaning(&name, role).is_some())
}

/// Whether the first or the last word of a header can have this role, as in `Mandatory side effects`.
pub(super) fn hints_at(header: &str, role: Role) -> bool {
    let mut words = header.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    // Chinese and Japanese have no spaces, and most of their words are two characters.
    let ending = header.char_indices().nth_back(1).map(|(at, _)| &header[at..]).filter(|ending| !ending.is_ascii());
    let is_vague = |word: &str| matches!(&*fold(word), "name" | "step" | "description" | "transition" | "start");
    [words.next(), words.next_back(), ending].into_iter().flatten().any(|word| can_be(word, &[role]) && !is_vague(word))
}

/// The roles that only a list's columns have, beside its ends.
pub(super) const LIST_ROLES: [Role; 5] = [Role::Label, Role::Cost, Role::Id, Role::Guard, Role::Action];

/// The columns of two folded headers that name an edge's ends only together, such as `von` and `nach`.
pub(super) fn pair(names: &[(usize, String)]) -> Option<(usize, usize)> {
    let column = |words: &[String]| names.iter().find(|(_, name)| words.contains(name)).map(|&(column, _)| column);
    FOLDED_PAIRS.iter().find_map(|[from, to]| column(from).zip(column(to)))
}

/// A header without case, accents, spaces, punctuation, a unit in brackets, or the `de` of `État de départ`. Of
/// `Event/Action` and `State \ Event`, the first part counts.
pub(in crate::import) fn fold(header: &str) -> String {
    let name = header.split(['(', '[', '/', '\\', '（', '／', '＼']).next().unwrap_or_default();
    // No known header is this long, and a cell can be.
    let letters = name.chars().take(80).nfkd().filter(|&letter| !is_combining_mark(letter));
    let name: String = letters.flat_map(char::to_lowercase).collect();
    let words = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.enumerate().filter(|&(at, word)| at == 0 || !matches!(word, "de" | "d")).map(|(_, word)| word).collect()
}
