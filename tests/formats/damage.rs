//! Seeded damage to good files: the result is a graph that the solver accepts, or an error that is placed.

use fastrand::Rng;
use testpaths::{Control, Criterion, ErrorCode, Limits, Place, Request};

use crate::support::{WORKBOOK, example_texts, try_read, with_part_changed};

const SCRAPS: &str =
    "{ } [ ] ( ) < > \" ' \\ \n ; : , | & # %% -- -> --> [*] /* @{ ``` é 開 \0 &amp; </node> end state";

fn damaged(rng: &mut Rng, file: &[u8]) -> Vec<u8> {
    let mut bytes = file.to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = (start + rng.usize(..40)).min(bytes.len());
        let (removed, added) = match rng.usize(..4) {
            0 => (start..end, Vec::new()),
            1 => (start..start, bytes[start..end].to_vec()),
            2 => (start..start, vec![rng.u8(..)]),
            _ => (start..start, rng.choice(SCRAPS.split(' ').collect::<Vec<_>>()).unwrap().into()),
        };
        bytes.splice(removed, added);
    }
    bytes
}

#[test]
fn a_damaged_file_is_read_or_refused_with_a_place() {
    let (mut read, mut refused) = (0, 0);
    let examples = example_texts();
    for seed in 0..3500 {
        let file = damaged(&mut Rng::with_seed(seed), examples[seed as usize % examples.len()].as_bytes());
        let shown = String::from_utf8_lossy(&file);
        match try_read(&file, None) {
            Ok(model) => {
                read += 1;
                let counted =
                    testpaths::lower_bound(Request::new(model, Criterion::Node), &Limits::default(), &Control::new());
                let allowed = [ErrorCode::NoSource, ErrorCode::NoTestPath, ErrorCode::UnknownNode];
                assert!(
                    counted.as_ref().err().is_none_or(|error| allowed.contains(&error.code())),
                    "{shown}\n{counted:?}"
                );
            }
            Err(error) => {
                refused += 1;
                match error.place() {
                    Some(&Place::Text { line, .. }) => {
                        assert!(line <= shown.split(['\n', '\r']).count(), "{shown}\n{error}")
                    }
                    Some(_) => {}
                    None => assert_eq!(error.code(), ErrorCode::UnsupportedFormat, "{shown}\n{error}"),
                }
            }
        }
    }
    assert!(read > 500 && refused > 500, "{read} were read and {refused} refused");
}

#[test]
fn a_damaged_workbook_is_read_or_refused() {
    let (mut read, mut refused) = (0, 0);
    for seed in 0..240 {
        let rng = &mut Rng::with_seed(seed);
        // Damage to the archive mostly fails its checksum, so the sheet is also damaged before it is packed.
        let file = match seed % 4 {
            0 => damaged(rng, WORKBOOK),
            _ => {
                with_part_changed(WORKBOOK, |part| part.contains("<sheetData>").then(|| damaged(rng, part.as_bytes())))
            }
        };
        match try_read(&file, None) {
            Ok(_) => read += 1,
            Err(error) if error.code() == ErrorCode::Internal => panic!("{seed}: {error}"),
            Err(_) => refused += 1,
        }
    }
    assert!(read > 20 && refused > 20, "{read} were read and {refused} refused");
}

#[test]
fn a_table_of_any_cells_gives_edges_between_its_nodes_or_an_error() {
    const CELLS: &str = "State~From~To~next~Event~Next states~Priority~A~B~é~~~-~*~Any except~(same)~〃~[*]~[]~()~A, B~A / é~/~\
        → B~→~*A~A (initial)~（é）~é [x] (y)~1~0~x~✅ é~n++~`é~**é**~[é](~\\~S1 é~S1~A or ~P1~<br>";
    let cells: Vec<&str> = CELLS.split('~').collect();
    let mut read = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (width, separator) = (rng.usize(2..5), if seed % 2 == 0 { ";" } else { "|" });
        let mut row = |most: usize| (0..width).map(|_| cells[rng.usize(..most)]).collect::<Vec<_>>().join(separator);
        let rule = if separator == "|" { "\n-|-" } else { "" };
        let table = format!("{}{rule}\n{}\n{}\n{}", row(11), row(12), row(cells.len()), row(cells.len()));
        let Ok(model) = try_read(&table, None) else { continue };
        read += 1;
        let ends = model.edges.iter().flat_map(|edge| [&edge.from, &edge.to]).chain(&model.sources).chain(&model.sinks);
        for end in ends {
            assert!(!end.is_empty() && model.nodes.iter().any(|node| node.id == *end), "{table}");
        }
    }
    assert!(read > 250, "{read}");
}
