use testpaths::{Control, ErrorCode, Format, Limits};

use crate::support::{check, check_refused, edges, example_files, read, try_read};

#[test]
fn formats_that_are_not_read_are_named() {
    for (file, kind) in [
        (&b"@startuml\nAlice -> Bob: hello\n@enduml"[..], "sequence"),
        (b"<!-- c --><xmi:XMI/>", "XMI"),
        (b"<html></html>", "XML"),
        (b"PK\x03\x04....content.xml", "ods"),
        (b"\xD0\xCF\x11\xE0", "Office"),
        (b"\x89PNG\r\n", "picture"),
        (b"classDiagram\nA <|-- B", "classDiagram"),
        (b"Dear reader, this is\nno model at all.", "no known format"),
    ] {
        let error = try_read(file, None).unwrap_err();
        let text = error.to_string();
        assert_eq!(error.code(), ErrorCode::UnsupportedFormat, "{text}");
        assert!(text.contains(kind) && text.contains("GraphWalker JSON"), "{text}");
    }
}

#[test]
fn a_guess_needs_evidence() {
    for text in [
        "def f(x):\n    if x:\n        return 1\n    return 2",
        "import os\nimport sys",
        "Port 22\nPermitRootLogin no\nUsePAM yes",
        "int f(int a, int b) {\n  return g(a, b);\n}",
        "fn copy(\n    text: &str,\n    n, from, to,\n) {\n    run();\n}",
        "Roses are red, violets are blue\nSugar is sweet, and so are you",
        "Package: zip\nSection: utils\nFormat plain\nIndex none\nTitle Zip",
        "12:00:01,started\n12:00:02,stopped",
        "# Tool\n\n| Flag | Meaning |\n|---|---|\n| quiet | Says less |\n| force | Asks nothing |",
    ] {
        assert_eq!(try_read(text, None).unwrap_err().code(), ErrorCode::UnsupportedFormat, "{text}");
    }
    check(
        &[
            ("login home\nhome cart", "login>home home>cart"),
            ("home help\nhome cart", "home>help home>cart"),
            ("1 2\n3 4", "1>2 3>4"),
            ("up -> down", "up>down"),
            ("start done", "start>done"),
        ],
        &[],
    );
    let tree = "home help\nhome cart\nhome news\nhome jobs\nhome blog\ncart till";
    assert_eq!(read(tree).edges.len(), 6);
    check_refused(ErrorCode::Syntax, &[(&format!("login home page\n{tree}"), 1, 12)]);
    assert!(
        try_read("Tool,Tested,Shipped\nlint,Yes,Partly\nfmt,Partly,Yes\ndoc,No,Yes\nfix,Yes,No\nrun,Yes,Yes", None)
            .is_err()
    );
    let given = testpaths::read(b"import os", Some(Format::EdgeList), None, &Limits::default(), &Control::new());
    assert_eq!(edges(&given.unwrap().graph), ["import>os"]);
}

#[test]
fn the_word_graph_opens_both_dot_and_mermaid() {
    check(&[("graph TD\na{x} --> b", "a>b"), ("graph\na{x} --> b", "a>b")], &[]);
    for dot in ["graph TD { a -- b }", "graph\n{ a -- b }", "strict graph \"x\" { a -- b }"] {
        assert_eq!(try_read(dot, None).unwrap_err().code(), ErrorCode::UndirectedGraph);
    }
}

#[test]
fn a_given_format_outranks_detection() {
    let read = |format| testpaths::read(b"digraph x\nx y", format, None, &Limits::default(), &Control::new());
    assert_eq!(read(None).unwrap_err().code(), ErrorCode::Syntax);
    assert_eq!(edges(&read(Some(Format::EdgeList)).unwrap().graph), ["digraph>x", "x>y"]);
}

#[test]
fn each_format_has_an_example_that_is_detected_and_is_in_the_manual() {
    let read = |file: &[u8], format| testpaths::read(file, format, None, &Limits::default(), &Control::new()).ok();
    let examples = Vec::from_iter(example_files().into_iter().map(|file| (read(&file, None).unwrap(), file)));
    assert!(examples.iter().all(|(detected, _)| detected.graph.edges.len() > 3));
    for name in "".parse::<Format>().unwrap_err().choices() {
        let is_of_it = |(detected, file): &(_, Vec<u8>)| read(file, name.parse().ok()).as_ref() == Some(detected);
        assert!(examples.iter().any(is_of_it), "no file in examples/ is detected as {name}");
        assert!(include_str!("../../docs/formats.md").contains(&format!("`{name}`")), "docs/formats.md lacks {name}");
    }
}
