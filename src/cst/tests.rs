use super::*;

#[test]
fn printing_gives_the_text_back() {
    const PIECES: [&str; 24] = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ":",
        "::",
        ",",
        " ",
        "\n",
        "\r\n",
        "\u{feff}",
        "\u{a0}",
        "// c\n",
        "/* /* é */ */",
        "a",
        "$a",
        "=",
        "\"x\\n\"",
        "r#\"\"\"#",
        "b'y'",
        "..",
        "1",
    ];
    let (mut random, mut parsed) = (fastrand::Rng::with_seed(20), 0);
    for _ in 0..20_000 {
        let text = String::from_iter((0..random.usize(..9)).filter_map(|_| random.choice(PIECES)));
        let Ok(cst) = Cst::parse(&text, 8) else { continue };
        let count = cst.tokens.len();
        let all = (0..count).flat_map(|at| [cst.space_before(at), cst.spelling(at)]);
        assert_eq!(String::from_iter(all) + cst.space_before(count), text);
        let is_space = |c: char| c.is_whitespace() || c == '\u{feff}';
        assert!((0..=cst.tokens.len()).all(|at| cst.space_before(at).chars().all(is_space)));
        parsed += 1;
    }
    assert!(parsed > 4000, "{parsed}");
}

#[test]
fn definitions_end_where_the_reader_ends_them() {
    for (text, value, last) in [
        ("$a=5 $a", "5", "$a"),
        ("$a =\"x\" [$a]", "\"x\"", "[$a]"),
        ("$a /* is */ = Kind::Int(1) $a", "Kind::Int(1)", "$a"),
        ("$a = x {k: $a}", "x", "{k: $a}"),
        ("$a = P { x: 1 } Q { y: $a }", "P { x: 1 }", "Q { y: $a }"),
    ] {
        let cst = Cst::parse(text, 8).unwrap();
        let Document { definitions, values, .. } = Document::of(&cst, true);
        assert_eq!((definitions["a"].1.text(), values.len(), values[0].text()), (value, 1, last));
    }
}
