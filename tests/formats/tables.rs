//! State tables: their layouts, headers and cells.

use serde_json::{Value, json};
use testpaths::ErrorCode;

use crate::support::{as_json, check, check_refused, edges, nodes, read, try_read, warnings};

const ORDER: &str = "New>Paid:pay New>Void:cancel Paid>Sent:ship Paid>Void:cancel";

/// One field of each edge.
fn field(table: &str, name: &str) -> Value {
    as_json(&read(table))["edges"].as_array().unwrap().iter().map(|edge| edge[name].clone()).collect()
}

#[test]
fn a_table_is_read_by_its_headers() {
    check(
        &[
            ("from,to\na,b", "a>b"),
            ("NEXT STATE\tEvent\tState\nb\tgo\ta", "a>b:go"),
            ("Source;Target;Action;Cost (min)\n\n;;;\na;b;\"x; y\";2,5", "a>b:x; y$2.5"),
            ("state,event,guard,action,next state\na,go,n>0,n--,b", "a>b:go[n>0]/n--"),
            ("| From | To |\n|---|---|\n| a | b |", "a>b"),
            ("sep=;\nfrom;to\na;b", "a>b"),
            ("```csv\nfrom,to\na,b\n```", "a>b"),
        ],
        &[],
    );
    check(&[("Door model,,\n\nfrom,to,\na,b,", "a>b")], &["ignored_line"]);
    check(&[("from,to,owner\na,b,me", "a>b")], &["ignored_column"]);
    check(&[("a,b\nb,c", "a>b b>c")], &["assumed_columns"]);
}

#[test]
fn headers_are_known_in_other_words_and_languages() {
    for header in [
        "Current status,Action,New status",
        "Starting state,Trigger,Expected state",
        "Status,Event,Status after",
        "Before,Event,After",
        "# ,From,Event,To",
        "Zustand,Ereignis,Folgezustand",
        "Von,Auslöser,Nach",
        "État de départ,Événement,État d'arrivée",
        "Etat actuel,Evenement,Etat suivant",
        "Estado actual,Evento,Estado siguiente",
        "De,Ação,Para",
        "Estado atual,Evento,Próximo estado",
        "Текущее состояние,Событие,Следующее состояние",
        "当前状态,事件,下一状态",
        "現在の状態,イベント,次の状態",
        "遷移元,トリガー,遷移先",
    ] {
        let number = if header.starts_with('#') { "," } else { "" };
        let model = read(format!("{header}\n{number}New,pay,Paid\n{number}Paid,ship,Sent"));
        assert_eq!(edges(&model), ["New>Paid:pay", "Paid>Sent:ship"], "{header}");
        assert!(!warnings(&model).contains(&"assumed_columns"), "{header}");
    }
}

#[test]
fn unknown_headers_give_way_to_the_columns_that_share_their_values() {
    let chain = "New>Paid:pay Paid>Sent:ship";
    check(
        &[
            ("Tila,Tapahtuma,Seuraava\nNew,pay,Paid\nPaid,ship,Sent", chain),
            ("Hendelse;Fra;Til\npay;New;Paid\nship;Paid;Sent", chain),
            ("Fra\tTil\tHendelse\nNew\tPaid\tpay\nPaid\tSent\tship", chain),
            ("State,Event,Result\nNew,pay,Paid\nPaid,ship,Sent", chain),
            ("State,Button,Lands on\nNew,pay,Paid\nPaid,ship,Sent", chain),
            ("Previous state,Event,Current state\nNew,pay,Paid\nPaid,ship,Sent", chain),
            ("New,pay,Paid\nPaid,ship,Sent", chain),
            (
                "Start page,go,List\nList,pick,Next page\nNext page,pay,Done",
                "Start page>List:go List>Next page:pick Next page>Done:pay",
            ),
            ("Fra,Til\nNew,Paid\nPaid,Sent", "New>Paid Paid>Sent"),
            ("1,2\n3,4\n4,5", "1>2 3>4 4>5"),
            ("start,a\na,end", "start>a a>end"),
        ],
        &["assumed_columns"],
    );
    check(&[("Rad,Fra,Hendelse,Til\n1,New,pay,Paid\n2,Paid,ship,Sent", chain)], &["assumed_columns", "ignored_column"]);
}

#[test]
fn a_matrix_has_a_column_for_each_event() {
    check(
        &[
            ("State,pay,ship,cancel\nNew,Paid,-,Void\nPaid,—,Sent,Void\nSent,N/A,-,-\nVoid,-,-,-", ORDER),
            (";pay;ship;cancel\nNew;Paid;;Void\nPaid;;Sent;Void\nSent\nVoid;;;", ORDER),
            ("\tpay\tship\tcancel\nNew\tPaid\t\tVoid\nPaid\t\tSent\tVoid\nSent\t\t\t\nVoid\t\t\t", ORDER),
            ("State \\ Event,pay,ship,cancel\nNew,→ Paid,,→ Void\nPaid,,→ Sent,→ Void\nSent,,,\nVoid,,,", ORDER),
            ("Event / State,New,Paid,Sent,Void\npay,Paid,-,-,-\nship,-,Sent,-,-", "New>Paid:pay Paid>Sent:ship"),
            ("State,next,back\nA,B,A\nB,C,B\nC,-,-", "A>B:next A>A:back B>C:next B>B:back"),
            ("State,start,end\nIdle,Busy,-\nBusy,-,Done\nDone,-,-", "Idle>Busy:start Busy>Done:end"),
            (",start,next\nIdle,Busy,\nBusy,,Done\nDone,,", "Idle>Busy:start Busy>Done:next"),
            ("State,0,1\n0,1,0\n1,2,1\n2,-,-", "0>1:0 0>0:1 1>2:0 1>1:1"),
            ("State,Next state (a),Next state (b)\nP,Q,P\nQ,-,-", "P>Q:Next state (a) P>P:Next state (b)"),
            (
                ",insert,eject\nS1 Wait,S2,-\nS2) Ask,-,S3\nS3: Done,-,-",
                "S1 Wait>S2) Ask:insert S2) Ask>S3: Done:eject",
            ),
            ("State,go,stop [hot]\nA,B [n>0]; A [n<1],-\nB,(same),-", "A>B:go[n>0] A>A:go[n<1] B>B:go"),
        ],
        &[],
    );
    check(
        &[
            ("State,pay,ship,cancel\nNew,Paid,invalid,Void\nPaid,x,Sent,Void\nSent,,,\nVoid,,,", ORDER),
            ("State,pay,ship,cancel\nNew,Paid,-,Void\nPaid,-,Sent,Void", ORDER),
            ("State,next,end\nA,B,Done\nB,C,Done", "A>B:next A>Done:end B>C:next B>Done:end"),
        ],
        &["assumed_cell"],
    );
    check(&[("stop,go,State\n-,B,A\nB,-,B", "A>B:go B>B:stop")], &[]);
    check(&[("Id,State,go,stop\n1,A,B,-\n2,B,-,B", "A>B:go B>B:stop")], &["ignored_column"]);
    check(&[("State,Notes,go,stop\nA,the first,B,-\nB,the last,-,B", "A>B:go B>B:stop")], &["ignored_column"]);
    check(&[(",Events,\nState,go,stop\nA,B,-\nB,-,B\n- = not allowed", "A>B:go B>B:stop")], &["ignored_line"]);
    check(&[("State,Event,Next\nidle,run,run\nrun,done,done", "idle>run:run run>done:done")], &[]);
}

#[test]
fn a_cell_of_a_matrix_may_say_what_to_expect() {
    let table = "State,coin,push\nShut (initial),Open / unlock,Shut (alarm)\nOpen,\"Open, refund\",lock / Shut";
    assert_eq!(edges(&read(table)).join(" "), "Shut>Open:coin Shut>Shut:push Open>Open:coin Open>Shut:push");
    assert_eq!(field(table, "expect"), json!(["unlock", "alarm", "refund", "lock"]));
    assert_eq!(read(table).sources, ["Shut"]);
    let automaton = read(",a,b\n*q1,q1,q0\n→q0,q1,q0");
    assert_eq!((automaton.sources, automaton.sinks), (vec!["q0".to_owned()], vec!["q1".to_owned()]));
}

#[test]
fn an_event_with_only_dashes_is_kept() {
    assert_eq!(read("State,pay,refund\nNew,Paid,-\nPaid,-,-").events, ["refund"]);
    assert_eq!(read("State,Event,Next state\nNew,pay,Paid\nPaid,pay,-\nNew,refund,N/A").events, ["refund"]);
}

#[test]
fn a_matrix_of_states_has_ticks_or_events() {
    let ticked = "A>B A>C B>C";
    check(
        &[
            (",A,B,C\nA,0,1,1\nB,0,0,1\nC,0,0,0", ticked),
            ("\tA\tB\tC\nA\t0\t1\t1\nB\t0\t0\t1\nC\t0\t0\t0", ticked),
            ("From/To,A,B,C\nA,,x,X\nB,,,x\nC,,,", ticked),
            ("From \\ To,B,C\nA,Yes,Yes\nB,No,Yes", ticked),
            ("| | A | B | C |\n|-|-|-|-|\n| A | — | ✅ | ✔️ |\n| B | ❌ | — | ✅ |", ticked),
            (",1,2,3\n1,0,1,1\n2,0,0,1\n3,0,0,0", "1>2 1>3 2>3"),
            (",Start,Next,End\nStart,,1,\nNext,,,1\nEnd,,,", "Start>Next Next>End"),
            (
                "From,New,Paid,Void,Sent\nNew,-,pay,cancel,-\nPaid,-,-,cancel,ship",
                "New>Paid:pay New>Void:cancel Paid>Void:cancel Paid>Sent:ship",
            ),
            (",A,B,C\nA,,\"pay, redeem\",\nB,,no,✅ yes please", "A>B:pay A>B:redeem B>B:no B>C:yes please"),
        ],
        &[],
    );
    check(&[(",A,B,C\nA,×,○,○\nB,×,×,○", ticked)], &["assumed_cell"]);
    check(&[(",A,B,C\nA,0,2.5,1\nB,0,0,4", "A>B$2.5 A>C$1 B>C$4")], &["assumed_columns"]);
}

#[test]
fn a_column_may_list_the_allowed_targets() {
    let listed = "New>Paid New>Void Paid>Sent";
    check(
        &[
            ("Status,Allowed transitions\nNew,\"Paid, Void\"\nPaid,Sent\nSent,(terminal)\nVoid,", listed),
            ("State;Next states\nNew;→ Paid, → Void\nPaid;→ Sent\nSent;- (final)", listed),
            ("State,Can go to\nNew,Paid,Void\nPaid,Sent", listed),
            ("From,To\nNew,\"Paid, Void\"\nPaid,Sent", listed),
            ("Node,Successors\n1,2 3\n2,4", "1>2 1>3 2>4"),
            ("from,to\na,\"Home, sweet\"", "a>Home, sweet"),
        ],
        &[],
    );
}

#[test]
fn marks_in_cells_are_no_states() {
    let table = |rows: &str| format!("State,Event,Next state\n{}", rows.replace('~', "\n"));
    let read_as = |rows, expected, codes: &[&str]| check(&[(&table(rows), expected)], codes);
    for dash in ["-", "—", "–", "N/A", "n/a", "(none)"] {
        let model = read(table(&format!("Paid,ship,Sent~New,pay,Paid~New,ship,{dash}~{dash},,New")));
        assert_eq!((nodes(&model).join(" "), model.sources), ("Paid Sent New".to_owned(), vec!["New".to_owned()]));
    }
    let created = as_json(&read(table("—,create,New~New,pay,Paid")));
    assert_eq!(
        (&created["nodes"][0], &created["sources"]),
        (&json!({"id": "[*]", "pseudo": "initial"}), &json!(["[*]"]))
    );
    read_as("A,go,B~B,wait,(same)~B,look,(No change)", "A>B:go B>B:wait B>B:look", &[]);
    read_as("A,go,B~B,wait,same~B,stop,none", "A>B:go B>B:wait", &["assumed_cell"]);
    read_as("A,go,None~None,go,Same~Same,go,Invalid", "A>None:go None>Same:go Same>Invalid:go", &[]);
    for above in ["", "\"\"\"\"", "\"", "〃", "ditto"] {
        check(&[(&table(&format!("A,go,B~{above},stop,C~{above},wait,D")), "A>B:go A>C:stop A>D:wait")], &[]);
    }
    read_as("A,go,B~B,〃,C~D,go,〃", "A>B:go B>C:go D>C:go", &[]);
    read_as("A,+,B~B,-,C", "A>B:+ B>C:-", &[]);
    read_as("A,go,B~Payments~B,pay,C", "A>B:go B>C:pay", &["ignored_line"]);
    check_refused(ErrorCode::Syntax, &[(&table("A,go,*"), 2, 6), (&table("〃,go,B"), 2, 1), (&table("A,go,"), 2, 6)]);
}

#[test]
fn a_cell_may_stand_for_several_states() {
    let table = |row: &str| format!("From;Event;To\nNew;pay;Paid\nPaid;ship;Sent\n{row}");
    let read_as = |row, added: &str, codes: &[&str]| {
        check(&[(&table(row), &format!("New>Paid:pay Paid>Sent:ship {added}"))], codes)
    };
    for row in
        ["New, Paid;x;Void", "New / Paid;x;Void", "New/Paid;x;Void", "New or Paid;x;Void", "Any except Sent;x;Void"]
    {
        read_as(row, "New>Void:x Paid>Void:x", &[]);
    }
    for row in ["*;x;Void", "Any;x;Void", "(any state);x;Void", "Beliebig;x;Void"] {
        read_as(row, "New>Void:x Paid>Void:x Sent>Void:x", &[]);
    }
    read_as("Any but Sent;x;Void", "New>Void:x Paid>Void:x", &[]);
    read_as("*;x;Sent", "New>Sent:x Paid>Sent:x", &[]);
    read_as("*;x;(same)", "New>New:x Paid>Paid:x Sent>Sent:x", &[]);
    read_as("*;x;Void\nSent;x;-\nNew;x;Paid", "New>Paid:x Paid>Void:x", &[]);
    read_as("New;x;Paid, Sent", "New>Paid:x New>Sent:x", &[]);
    read_as("Sent;x;Lost / Stolen", "Sent>Lost / Stolen:x", &[]);
    read_as("Sent;x;Paid, then refunded", "Sent>Paid, then refunded:x", &["assumed_cell"]);
    read_as("Sent;x;All\nAll;y;End", "Sent>All:x All>End:y", &["assumed_cell"]);
}

#[test]
fn prose_is_expected_and_statements_are_actions() {
    let table = "State,Event,Action,Next state,Expected result\n\
                 A,a,unlock the arm,B,\nB,b,n++; m = 2,C,Greeting is shown\nC,c,beep,D,light is on\nD,d,reset(),E,-";
    assert_eq!(field(table, "expect"), json!(["unlock the arm", "Greeting is shown", "beep; light is on", "reset()"]));
    assert_eq!(field(table, "action"), json!([null, "n++; m = 2", null, "reset()"]));
    for header in ["Output", "Effect", "Expected", "Erwartetes Ergebnis"] {
        assert_eq!(field(&format!("From,To,Event,{header}\nA,B,go,a beep"), "expect"), json!(["a beep"]));
    }
}

#[test]
fn the_more_urgent_priority_gets_the_higher_number() {
    let table = |cells: &str| -> String {
        (0..)
            .zip(cells.split(','))
            .fold("From,To,Priority".to_owned(), |table, (row, cell)| format!("{table}\n{row},{},{cell}", row + 1))
    };
    for (cells, expected, codes) in [
        ("High,low,Medium,", json!([3, 1, 2, null]), &["assumed_priority"][..]),
        ("P1,P2,P0,P4", json!([4, 3, 5, 1]), &["assumed_priority"]),
        ("1 - High,3 (Low),Critical", json!([3, 1, 4]), &["assumed_priority"]),
        ("Hoch,Élevée,Низкий,中", json!([3, 3, 1, 2]), &["assumed_priority"]),
        ("1,5,-", json!([1, 5, null]), &["assumed_priority"]),
        ("soon,0", json!([null, null]), &["ignored_field"]),
    ] {
        assert_eq!(field(&table(cells), "priority"), expected, "{cells}");
        assert_eq!(warnings(&read(table(cells))), codes, "{cells}");
    }
}

#[test]
fn tags_defs_and_uses_are_lists() {
    let table = "From;To;Requirement;Tags;Defs;Uses\nA;B;R-1, R-2;@smoke @slow;x y;\nB;C;Password reset;;-;x, y";
    assert_eq!(field(table, "tags"), json!([["@smoke", "@slow", "R-1", "R-2"], ["Password reset"]]));
    assert_eq!((field(table, "defs"), field(table, "uses")), (json!([["x", "y"], null]), json!([null, ["x", "y"]])));
}

#[test]
fn markdown_comes_off_the_cells() {
    let table = |row: &str| format!("| From | Event | **To** |\n|:--|---|--:|\n{row}");
    check(
        &[
            (
                &table("| **New** | *pay* | `Paid` |\n| __Paid__ | [ship](#ship) | ***Sent*** |"),
                "New>Paid:pay Paid>Sent:ship",
            ),
            (&table("| IN_USE_NOW | a * b * c | `a_*b*` |"), "IN_USE_NOW>a_*b*:a * b * c"),
            (&table("| A | tap \\| swipe<br>&lt;twice&gt; | B\\_1 |"), "A>B_1:tap | swipe\n<twice>"),
            (&table("| A | go | B |\n| \\* | off | C |"), "A>B:go A>C:off B>C:off"),
            (&table("| A | say \"hi | B |\n\n| B | go\" | C |"), "A>B:say \"hi B>C:go\""),
            ("# Orders\n\nA list, in short.\n\nFrom | To\n--- | ---\nA | B\n\nThat is all; a | b.", "A>B"),
            ("> | From | To |\n> |---|---|\n> | A | B |", "A>B"),
            (
                "+------+----+\n| From | To |\n+------+----+\n| A | B |\n+------+----+\n| B | C |\n+------+----+",
                "A>B B>C",
            ),
            ("||From||To||\n|A|B|", "A>B"),
            ("| From | To |\n| A | B |", "A>B"),
        ],
        &[],
    );
}

#[test]
fn two_state_tables_on_a_page_are_two_graphs() {
    let glossary = "## Terms\n| State | Meaning |\n|---|---|\n| A | The first |\n| B | The last |\n\n";
    let orders = "## Orders\n| From | To |\n|---|---|\n| A | B |\n\n";
    check(&[(&format!("{glossary}{orders}"), "A>B")], &["ignored_table"]);
    let page = format!("{glossary}{orders}## Refunds\n| From | To |\n|---|---|\n| C | D |\n");
    let error = try_read(&page, None).unwrap_err();
    assert_eq!((error.code(), error.choices().join(" ")), (ErrorCode::SeveralGraphs, "Orders Refunds".to_owned()));
    for name in ["Refunds", "2"] {
        assert_eq!(edges(&try_read(&page, Some(name)).unwrap()), ["C>D"]);
    }
}

#[test]
fn next_state_may_span_the_columns_of_the_events() {
    let table = "Present state,Next state,,Output\n,x=0,x=1,z\nA,A,B,0\nB,B,-,1";
    check(&[(table, "A>A:x=0 A>B:x=1 B>B:x=0")], &["ignored_line", "ignored_column"]);
}

#[test]
fn what_is_no_state_does_not_become_one() {
    check(&[("State,go,tick\nRun,Go to Pause,count++\nPause,-,(ignore)", "Run>Pause:go Run>Run:tick/count++")], &[]);
    let described = "State,Description,Allowed transitions\nNew,Just made,Done\nDone,All over,Terminal state";
    check(&[(described, "New>Done")], &["ignored_column", "assumed_cell"]);
    check(&[("a,b,2\nb,c,0.5", "a>b$2 b>c$0.5")], &["assumed_columns"]);
}

#[test]
fn a_remark_is_no_state() {
    let table = |row: &str| format!("From;Event;To\nNEW;pay;Paid\nPaid;ship;Sent\n{row}");
    for (row, added, expect) in [
        ("Sent;x;Paid (by post)", "Sent>Paid:x", json!("by post")),
        ("Sent;x;Paid (again) by card", "Sent>Paid:x", json!("(again) by card")),
        ("Sent;x;Paid — again", "Sent>Paid:x", json!("again")),
        ("Sent;x;Paid with a new date", "Sent>Paid:x", json!("with a new date")),
        ("Sent;x;Paid if lost", "Sent>Paid:x[lost]", json!(null)),
        ("Paid (in part);x;Sent", "Paid>Sent:x[in part]", json!(null)),
    ] {
        check(&[(&table(row), &format!("NEW>Paid:pay Paid>Sent:ship {added}"))], &["assumed_cell"]);
        assert_eq!(field(&table(row), "expect")[2], expect, "{row}");
    }
    check(&[(&table("Sent;x;Paid twice"), "NEW>Paid:pay Paid>Sent:ship Sent>Paid twice:x")], &[]);
    check(&[("From,To\nNEW,OLD\nOLD,stay in OLD", "NEW>OLD OLD>OLD")], &["assumed_cell"]);
    for end in ["(none - final)", "(none, terminal)", "None — terminal", "— terminal", "(no way on)", "*none*"] {
        assert_eq!(edges(&read(format!("State;Next states\nNew;Done\nDone;{end}"))), ["New>Done"], "{end}");
    }
    check(&[("State,sow,reap\n**Bare**,`Sown`,-\nSown,-,*Cut*\nCut,-,-", "Bare>Sown:sow Sown>Cut:reap")], &[]);
}

#[test]
fn a_qualified_any_leaves_final_states_out() {
    let table = |from: &str| format!("From;Event;To\nNew;pay;Paid\nPaid;ship;Sent\n{from};x;Void");
    let read_as = |from, added: &str, codes: &[&str]| {
        check(&[(&table(from), &format!("New>Paid:pay Paid>Sent:ship {added}"))], codes)
    };
    for from in
        ["any active state", "Any (non-final)", "all open states", "* (active)", "any except terminal", "任意非终态"]
    {
        read_as(from, "New>Void:x Paid>Void:x", &["assumed_cell"]);
    }
    read_as("any final state", "Sent>Void:x", &["assumed_cell"]);
    read_as("any late state (Paid, Sent)", "Paid>Void:x Sent>Void:x", &[]);
    read_as("All items", "All items>Void:x", &["assumed_cell"]);
}

#[test]
fn a_column_of_remarks_is_no_part_of_a_matrix() {
    check(
        &[
            (",A,B,C,Cause\nA,-,Y,-,sun\nB,-,-,Y,rain\nC,-,-,-,-", "A>B B>C"),
            (",A,B,C,Trigger\nA,,go,,user\nB,,,stop,clock\nC,,,,", "A>B:go B>C:stop"),
            ("State,go,stop,Hint\nA,B,-,it has just begun\nB,-,C,\nC,-,-,it is all over", "A>B:go B>C:stop"),
            ("No,State name,Hold,go,stop\n0,A,5,B,-\n1,B,2,-,C\n2,C,9,-,-", "A>B:go B>C:stop"),
        ],
        &["ignored_column"],
    );
}

#[test]
fn the_first_row_keeps_the_start_where_tests_come_back_to_it() {
    let start = |rows: &str| {
        let model = read(format!("State,Event,Next state\n{}", rows.replace(' ', "\n")));
        (model.sources.join(" "), warnings(&model) == ["assumed_start"])
    };
    assert_eq!(start("Home,go,Shop Shop,back,Home Outage,mend,Home"), ("Home".to_owned(), true));
    // No sources are set, so tests start where nothing enters.
    assert_eq!(start("Paid,ship,Sent Open,pay,Paid"), (String::new(), true));
    assert_eq!(start("A,go,B B,back,A C,go,A D,go,C"), (String::new(), true));
    assert_eq!(start("Home,go,Shop Shop,back,Home Init,boot,Home"), (String::new(), false));
}

#[test]
fn one_column_may_hold_both_ends() {
    check(
        &[
            ("Transition,Trigger\nA → B,go\nB -> C,stop", "A>B:go B>C:stop"),
            ("Event;From → To\ngo;A → B → C\nflip;C ↔ D", "A>B:go B>C:go C>D:flip D>C:flip"),
            ("Transition;Event\nA → B;go\nA / B → C;stop", "A>B:go A>C:stop B>C:stop"),
        ],
        &[],
    );
    check(&[("Muutos,Syy\nA → B,go\nB → C,stop", "A>B:go B>C:stop")], &["assumed_columns"]);
    check_refused(ErrorCode::Syntax, &[("Transition,Event\nA → B,a\nB → C,b\nC → D,c\nD to E,d", 5, 1)]);
}

#[test]
fn other_headers_are_read_by_a_word_or_by_their_place() {
    for header in
        ["From,Button pressed,To,What happens", "From,Key,To,Action", "From,User input,To,Mandatory side effects"]
    {
        let table = format!("{header}\nA,tap,B,the lamp is lit\nB,hold,C,the lamp is dim");
        check(&[(&table, "A>B:tap B>C:hold")], &["assumed_columns"]);
        assert_eq!(field(&table, "expect"), json!(["the lamp is lit", "the lamp is dim"]));
    }
    check(&[("From,To,Cause,Entry conditions\nA,B,tap,n>0\nB,C,hold,", "A>B:tap[n>0] B>C:hold")], &["assumed_columns"]);
}

#[test]
fn two_rows_of_headers_are_one() {
    check(
        &[
            ("State,,Event\nFrom,To,\nA,B,go", "A>B:go"),
            ("Current,,Next\nState,Event,State\nA,go,B", "A>B:go"),
            ("From,Stimulus,,To\n,Event,Guard,\nA,go,n>0,B", "A>B:go[n>0]"),
        ],
        &[],
    );
    check(&[("Given,When,Then\nState,Event,Next state\nA,go,B", "A>B:go")], &["ignored_line"]);
    check(&[("Author,Kim\nVersion,2\n\n,a,b,c\nP,Q\nQ,,R\nR,,,R", "P>Q:a Q>R:b R>R:c")], &["ignored_line"]);
    check(&[(",To,\nFrom,A,B\nA,,x\nB,,", "A>B")], &["ignored_line"]);
    check(&[(",Next state,\nState,a,b\nP,Q,P\nQ,-,R\nR,-,-", "P>Q:a P>P:b Q>R:b")], &["ignored_line"]);
}

#[test]
fn a_legend_beside_or_below_is_left_out() {
    check(
        &[
            ("State,Event,Next state,,Legend,\nA,go,B,,A,at rest\nB,stop,C,,B,busy\n,,,,C,done", "A>B:go B>C:stop"),
            ("State,Event,Next state\nA,go,B\n\nB,stop,C\n\nState,Meaning\nA,at rest", "A>B:go B>C:stop"),
            ("State,go,stop,,Key,\nA,B,-,,-,not allowed\nB,-,C,,A,at rest\nC,-,-", "A>B:go B>C:stop"),
            ("State,go,stop\nA,B,-\nB,-,C\nC,-,-\n,,\nLegend,,\n-,not allowed,\nA,at rest,", "A>B:go B>C:stop"),
        ],
        &["ignored_table"],
    );
    check(
        &[("From,To,,Event\nA,B,,go", "A>B:go"), ("State,a,b,,c\nP,Q,-,,-\nQ,-,Q,,R\nR,-,-,,-", "P>Q:a Q>Q:b Q>R:c")],
        &[],
    );
}

#[test]
fn an_automaton_may_have_sets_of_targets_and_a_column_of_outputs() {
    check(&[("state,a,b\n0,[1],-\n1,{0},\"[1, 2]\"", "0>1:a 1>0:a 1>1:b 1>2:b")], &["assumed_cell", "assumed_start"]);
    let lexer = "state,a,b,token\n0,1,2,\n1,3,-,A\n2,-,4,B\n3,5,-,AA\n4,-,-,BB\n5,-,-,AAA";
    check(&[(lexer, "0>1:a 0>2:b 1>3:a 2>4:b 3>5:a")], &["ignored_column"]);
    check(&[("states,a\n0,1\n1,2", "0>1 1>2")], &["assumed_columns"]);
}

#[test]
fn a_row_with_only_another_guard_keeps_the_event_above() {
    let table = "State,Event,Guard,Next state\nA,poll,ok,B\n,,late,C\n,,,D";
    check(&[(table, "A>B:poll[ok] A>C:poll[late] A>D")], &[]);
}

#[test]
fn a_row_that_is_marked_as_not_valid_is_no_edge() {
    for (yes, no) in [("Yes", "No (refused)"), ("✅", "❌ must be blocked"), ("Valid", "Invalid"), ("✓", "x")] {
        let table = format!("State,Event,Next state,Valid?\nA,go,B,{yes}\nB,undo,A,{no}\nB,go,,{no}\nB,end,C,{yes}");
        check(&[(&table, "A>B:go B>C:end")], &["ignored_line"]);
        assert_eq!(read(table).events, ["undo"]);
    }
    check(&[("From,To,Event,Allowed\nA,B,go,x\nB,C,end,x", "A>B:go B>C:end")], &[]);
    check(&[("From,To,Event,Allowed\nA,B,go,admin\nB,C,end,clerk", "A>B:go B>C:end")], &["ignored_column"]);
}

#[test]
fn a_cell_may_name_a_target_for_the_other_case() {
    let table = "State;go;tick\nA;B;B (if late) else C\nB;log, C (twice);-\nC;-;-";
    check(&[(table, "A>B:go A>B:tick[late] A>C:tick[else] B>C:go")], &[]);
}

#[test]
fn a_column_declares_inputs_and_its_steps_ask_for_them() {
    let table = |first: &str, again: &str| {
        format!(
            "State;Event;Inputs;Guard;Next state\nForm;send;{first};;Review\nReview;check;-;amount > 1000;Rework\n\
             Review;check;;amount <= 1000;Paid\nRework;resend;{again};;Review"
        )
    };
    let declared = table("amount=0..5000, tier=gold|basic", "amount");
    let inputs = &as_json(&read(&declared))["inputs"];
    assert_eq!(
        (inputs["amount"]["max"].as_f64(), &inputs["tier"]["values"]),
        (Some(5000.0), &json!(["gold", "basic"]))
    );
    assert_eq!(field(&declared, "asks"), json!([["amount", "tier"], null, null, ["amount"]]));
    assert_eq!(field(&table("amount", ""), "asks"), json!([["amount"], null, null, null]));
    for other in [table("amount=5", "amount=7"), table("mouse", "keyboard")] {
        assert_eq!(warnings(&read(other)), ["ignored_column"]);
    }
    check_refused(
        ErrorCode::InvalidRequest,
        &[(&table("amount=9..1", ""), 2, 11), (&table("amount=0..9", "amount=0..8"), 5, 15)],
    );
}

#[test]
fn what_describes_a_row_is_not_its_event() {
    check(
        &[
            ("Status;Permitted next states;Description\nA;B, C;just made\nB;C;under way", "A>B A>C B>C"),
            ("Current status;Next allowed status;Authorized actor\nA;B;buyer\nA;C;shop\nB;C;shop", "A>B A>C B>C"),
        ],
        &["ignored_column"],
    );
}

#[test]
fn a_warning_lies_at_its_cell() {
    for (table, code, line, column) in [
        ("From,To,Owner\nA,B,me", "ignored_column", 1, 9),
        ("From,Key,To\nA,x,B", "assumed_columns", 1, 6),
        ("From,To\nA,B\nB,same", "assumed_cell", 3, 3),
        ("From,To,Priority\nA,B,\nB,C,High", "assumed_priority", 3, 5),
        ("From,To\nOpen,Shut\nShut,open", "similar_names", 3, 1),
        ("# Door\nOpen -> Shut\nShut -> Open", "assumed_start", 2, 1),
    ] {
        let warning = serde_json::to_value(&read(table).warnings()[0]).unwrap();
        assert_eq!(
            [&warning["code"], &warning["line"], &warning["column"]],
            [&json!(code), &json!(line), &json!(column)]
        );
    }
}

/// Seeded machines, written in each layout with the marks and the shorthand that it allows.
#[test]
fn every_layout_gives_back_the_machine_that_was_written() {
    const STATES: [&str; 5] = ["New", "In review", "Paid", "Start", "Gelöscht"];
    const EVENTS: [&str; 5] = ["next", "end", "pay", "start", "go back"];
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut states, mut events) = (STATES.to_vec(), EVENTS.to_vec());
        rng.shuffle(&mut states);
        rng.shuffle(&mut events);
        let (states, events) = (&states[..rng.usize(2..=5)], &events[..rng.usize(2..=5)]);
        // The first state has an edge for each event, so that no table is all dashes.
        let mut target = |state| (state == 0 || rng.bool()).then(|| states[rng.usize(..states.len())]);
        let next: Vec<Vec<Option<&str>>> =
            (0..states.len()).map(|state| events.iter().map(|_| target(state)).collect()).collect();

        let dash = ["-", "—", "N/A"][seed as usize % 3];
        let (mut expected, mut list) = (Vec::new(), "State,Event,Next state".to_owned());
        let mut by_event = format!("State,{}", events.join(","));
        let mut by_state = format!("From \\ To;{}", states.join(";"));
        for (&state, row) in states.iter().zip(&next) {
            let cells: Vec<&str> = row.iter().map(|target| target.unwrap_or(dash)).collect();
            by_event += &format!("\n{state},{}", cells.join(","));
            for (position, (event, cell)) in events.iter().zip(&cells).enumerate() {
                let (from, to) = (if position == 0 { state } else { "" }, if *cell == state { "(same)" } else { cell });
                list += &format!("\n{from},{event},{to}");
                expected.extend(row[position].map(|target| format!("{state}>{target}:{event}")));
            }
            by_state += &format!("\n{state}");
            for target in states {
                let leading = events.iter().zip(&cells).filter(|(_, cell)| *cell == target);
                by_state += &format!(";{}", leading.map(|(event, _)| *event).collect::<Vec<_>>().join(", "));
            }
        }
        expected.sort();
        for table in [list, by_event, by_state] {
            let mut found = edges(&try_read(&table, None).unwrap_or_else(|error| panic!("{table}\n{error}")));
            found.sort();
            assert_eq!(found, expected, "{table}");
        }
    }
}

#[test]
fn a_list_of_states_may_shorten_their_names() {
    check(
        &[
            (
                "from,event,to\nOff,on,GO_UP/DOWN\nGO_UP,stop,Halt\nGO_DOWN,stop,Halt",
                "Off>GO_UP:on Off>GO_DOWN:on GO_UP>Halt:stop GO_DOWN>Halt:stop",
            ),
            ("from,event,to\nNew,pay,Paid\nNew/paid,drop,Void", "New>Paid:pay New>Void:drop Paid>Void:drop"),
            // `void` has no cell of its own.
            (
                "from,event,to\nnew,sort,held / done / void\nheld,ask,done / void",
                "new>held:sort new>done:sort new>void:sort held>done:ask held>void:ask",
            ),
        ],
        &[],
    );
}

#[test]
fn a_wildcard_covers_the_states_but_not_the_time_before_them() {
    for any in ["anything", "* (any)"] {
        let model = read(format!("from,event,to\n(new),sow,Seed\nSeed,water,Tree\n{any},fell,Log"));
        assert_eq!(edges(&model), ["(new)>Seed:sow", "Seed>Tree:water", "Seed>Log:fell", "Tree>Log:fell"], "{any}");
    }
}

#[test]
fn a_condition_in_words_sets_off_the_action_after_it() {
    let model = read("From,To,Condition,Action\nDry,Wet,Rain falls,Shut the vent\nWet,Done,Night comes,-");
    assert_eq!(edges(&model), ["Dry>Wet:Rain falls", "Wet>Done:Night comes"]);
    assert_eq!(as_json(&model)["edges"][0]["expect"], "Shut the vent");
    let doubtful = read("From,To,Condition,Action\nDry,Wet,is warm,water\nWet,Done,is ripe,cut");
    assert_eq!(edges(&doubtful), ["Dry>Wet:water[is warm]", "Wet>Done:cut[is ripe]"]);
    assert_eq!(warnings(&doubtful), ["assumed_columns"]);
    check(
        &[
            (
                "From,To,Condition,Action\nDry,Wet,n > 2,water\nWet,Done,n > 3,cut",
                "Dry>Wet:water[n > 2] Wet>Done:cut[n > 3]",
            ),
            (
                "From,To,Condition,Action\nDry,Wet,none,water\nWet,Done,is ripe,cut",
                "Dry>Wet:water Wet>Done:cut[is ripe]",
            ),
        ],
        &[],
    );
}

#[test]
fn a_cell_of_a_matrix_may_point_at_its_state_or_be_prose() {
    let model =
        read("State,push,wait\nShut,ring the bell → Open,the lamp blinks twice\nOpen,[jammed] → Open,hum -> Shut");
    assert_eq!(edges(&model), ["Shut>Open:push", "Shut>Shut:wait", "Open>Open:push[jammed]", "Open>Shut:wait"]);
    let expected: Vec<Value> = (0..4).map(|edge| as_json(&model)["edges"][edge]["expect"].clone()).collect();
    assert_eq!(expected, [json!("ring the bell"), json!("the lamp blinks twice"), Value::Null, json!("hum")]);
    assert!(warnings(&model).contains(&"assumed_cell"));
    let parted = read("State,push,wait\nShut,ring → Open,hum → Shut\n\nOpen,buzz → Open,click → Shut");
    assert_eq!(edges(&parted).len(), 4, "the row after the gap is no legend");
}

#[test]
fn what_only_looks_like_a_list_or_a_matrix_is_refused() {
    let bare = try_read("Idle,Busy,Idle\nBusy,Held,Idle\nHeld,Busy,Idle", None).unwrap_err();
    assert!(bare.to_string().contains("no header"), "{bare}");
    let places = "State,Capital,Largest city\nAlaska,Juneau,Anchorage\nArizona,Phoenix,\nColumbia,Washington,\n\
                  Washington,Olympia,Seattle\nDelaware,Dover,Wilmington";
    assert_eq!(try_read(places, None).unwrap_err().code(), ErrorCode::UnsupportedFormat);
}

#[test]
fn names_that_only_look_like_lists_or_prose_stay_names() {
    let paths = read("from,event,to\nusers,open,users/edit\nusers,new,Edit");
    assert_eq!(edges(&paths), ["users>users/edit:open", "users>Edit:new"]);
    assert_eq!(edges(&read("from,event,to\n(a),x,(b)\n*,z,(c)")), ["(a)>(b):x", "(a)>(c):z", "(b)>(c):z"]);
    assert_eq!(edges(&read("State,x,y\nA,B/a,A/b\nB,A/b,B/c")), ["A>B:x", "A>A:y", "B>A:x", "B>B:y"]);
    let model = read("State,pay,drop\nNew,Paid,Closed by customer\nPaid,New,-");
    assert_eq!(edges(&model), ["New>Paid:pay", "New>Closed by customer:drop", "Paid>New:pay"]);
}

#[test]
fn allowed_targets_may_be_written_as_a_sentence() {
    let targets = |rows: &str| edges(&read(format!("State\tAllowed next states\n{rows}"))).join(" ");
    assert_eq!(targets("Sown\tGrown, lost\nGrown\tLost, sown"), "Sown>Grown Sown>Lost Grown>Lost Grown>Sown");
    assert_eq!(targets("sown\tcut, lost\ncut\tNo further steps; ask\nlost\tFinal garden state"), "sown>cut sown>lost");
    assert_eq!(targets("in_bud\tgrown for sale\ngrown\tsold"), "in_bud>grown grown>sold");
    assert_eq!(targets("Booked\tNo Show Recorded\nNew\tBooked"), "Booked>No Show Recorded New>Booked");
}

#[test]
fn a_list_may_name_a_family_of_states() {
    let model = read("from,event,to\nIDLE,go,RUN\nRUN,step,RUN / HALT_*");
    assert_eq!(edges(&model), ["IDLE>RUN:go", "RUN>RUN:step", "RUN>HALT_*:step"]);
    assert!(warnings(&model).contains(&"assumed_cell"));
}
