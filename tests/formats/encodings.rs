//! However a file is saved, it gives the same graph.

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use testpaths::ErrorCode;

use crate::support::{as_json, edges, example_texts, read, try_read, warnings};

#[test]
fn every_unicode_form_and_line_end_reads_alike() {
    for example in example_texts() {
        let clean = example.replace("Open", "Öffnen開").replace("Sign", "Sïgn").replace("Latte", "Lätte");
        let marked = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"));
        let forms: [Vec<u8>; 6] = [
            marked.clone().into(),
            clean.replace('\n', "\r").into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
        ];
        for form in forms {
            assert_eq!(read(form), read(&clean));
        }
    }
}

#[test]
fn a_code_page_is_guessed_with_a_warning() {
    let texts = [
        (WINDOWS_1252, "Größe ändern"),
        (WINDOWS_1251, "Открыть дверь"),
        (SHIFT_JIS, "ログイン画面を表示"),
        (GBK, "打开登录页面"),
    ];
    for (encoding, text) in texts {
        for file in [format!("from,to,label\na,b,{text}"), format!("digraph {{ a -> b [label=\"{text}\"] }}")] {
            let model = read(encoding.encode(&file).0);
            assert_eq!(as_json(&model), as_json(&read(&file)));
            assert_eq!(warnings(&model), ["encoding_guessed"]);
        }
    }
}

#[test]
fn a_declared_code_page_is_no_guess() {
    let model = read(b"digraph { charset=latin1; a -> \xE9 }");
    assert_eq!((edges(&model), warnings(&model)), (vec!["a>é".to_owned()], vec![]));
}

#[test]
fn a_damaged_byte_in_utf8_is_refused() {
    let file = ["a -> b: éèêëç\nb -> c: ".as_bytes(), b"\xFF"].concat();
    let error = try_read(file, None).unwrap_err();
    assert!(error.code() == ErrorCode::Syntax && error.to_string().starts_with("Line 2, column 9"), "{error}");
}
