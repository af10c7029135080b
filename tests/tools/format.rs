//! Laying out a text with no type.

use expect_test::expect;
use lowertest::{Style, Value, format, from_str};

use crate::common::cases::assert_same;
use crate::common::generate::Source;
use crate::common::tree::Tree;

/// Also makes sure that only white space changes, and only once.
#[track_caller]
fn formatted(text: &str, width: usize) -> String {
    let style = Style::new().pretty(width);
    let once = style.format(text).unwrap_or_else(|error| panic!("{text}\n{error:#}"));
    let ink = |text: &str| text.replace(|c: char| c.is_whitespace(), "");
    assert_eq!(ink(&once), ink(text));
    assert_eq!(style.format(&once).unwrap(), once, "from {text:?}");
    once
}

#[test]
fn a_case_file_keeps_its_comments_and_blank_lines() {
    let text = "
// Forms.
$valid
   = (Ann cow
      2201-01-01)   // the usual one


(case late (..$valid until: 2200) errors: {until: 'is before the start'} /* rare */ only: [a])
(case
  early // why
     $valid

  // Checked by hand.
  gives: [1
  2 // last
  ])
1   2
";
    expect![[r#"
        // Forms.
        $valid = (Ann cow 2201-01-01) // the usual one


        (case late
          (..$valid until: 2200)
          errors: {until: 'is before the start'} /* rare */
          only: [a])
        (case early // why
          $valid

          // Checked by hand.
          gives: [1 2 // last
                  ])
        1 2
    "#]]
    .assert_eq(&formatted(text, 50));
}

#[test]
fn json_stays_json() {
    let json =
        r#"{"name":"Pip","tags":["a","b"],"owner":{"id":12345,"mails":["ann@example.com"]}}"#;
    let text = formatted(json, 40) + "\n";
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), from_str::<Value>(json).unwrap());
    expect![[r#"
        {"name": "Pip",
         "tags": ["a", "b"],
         "owner": {"id": 12345,
                   "mails": [
                     "ann@example.com"]}}
    "#]]
    .assert_eq(&text);
}

#[test]
fn rusts_notation_stays_whole() {
    let text = "Job {\n  kind: Kind::Int(1),\n  next: Some(\n Job { kind: Kind::Text(\"some text\"), next: None }\n ),\n}\n";
    expect![[r#"
        Job {
          kind: Kind::Int(1),
          next: Some(
            Job {
              kind: Kind::Text("some text"),
              next: None }), }
    "#]]
    .assert_eq(&formatted(text, 40));
}

#[test]
fn what_touches_with_a_meaning_goes_on_touching() {
    for text in
        ["[Name(x) Name (x)]", "Kind::Int(1)", "[1,000 2, 500]", "[a//b\n c]", "{a://b\n c}"]
    {
        assert_eq!(formatted(text, 80), text);
    }
    for text in ["[Job { a: 1 } Dev {b: 2}]", "[Dev\n {b: 2}]"] {
        assert_eq!(formatted(text, 80), text);
    }
    assert_eq!(formatted("Dev {b: 2 c: 3}", 0), "Dev {b: 2\n     c: 3}");
    assert_eq!(formatted("[1 ,000 1,2]", 80), "[1, 000 1, 2]");
    assert_eq!(formatted("(a : : b)", 80), "(a: : b)");
}

#[test]
fn line_ends_quoted_text_and_the_byte_order_mark_stay() {
    assert_eq!(formatted("\u{feff}[a // b\r\nc\r\n]\r\n\r\n", 80), "\u{feff}[a // b\r\n c]\r\n");
    assert_eq!(formatted("a\r\rb\r", 80), "a\r\rb\r");
    assert_eq!(
        formatted("(f  r'x'  )".replace("r'x'", "'x\n   y'").as_str(), 80),
        "(f\n  'x\n   y')"
    );
    assert_eq!(
        [format("").unwrap(), format(" \n").unwrap(), format("// a").unwrap()],
        ["", "", "// a"]
    );
}

#[test]
fn a_malformed_text_gets_the_error_of_reading() {
    let deep = "[".repeat(300);
    for text in ["[1 2", "[1 2)", ")", "[it's]", "['a", "[1 /* 2", "[“a”]", r#"["\q"]"#, &deep]
    {
        let (error, read) = (format(text).unwrap_err(), from_str::<Value>(text).unwrap_err());
        assert_eq!(error.to_string(), read.to_string());
    }
    assert!(format!("{:#}", format("\u{1b}[32m1").unwrap_err()).contains("colour codes"));
    assert_eq!(format("a: 1").unwrap_err().column(), 2);
}

#[test]
fn it_is_the_terse_writers_layout_and_keeps_every_value() {
    for seed in 0..300 {
        let (tree, width) = (Source::new(seed).any::<Tree>(), seed as usize % 70);
        let line = lowertest::to_string_terse(&tree).unwrap();
        assert_eq!(
            formatted(&line, width),
            Style::new().pretty(width).to_string_terse(&tree).unwrap()
        );
        let text = formatted(&lowertest::to_string_pretty(&tree).unwrap(), width);
        assert_same("format", &text, from_str(&text), &tree);
    }
}

#[test]
fn any_well_formed_text_settles_at_once() {
    const PIECES: [&str; 24] = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        " ",
        " ",
        "\n",
        "\n\n",
        ",",
        ":",
        "::",
        "a",
        "Name",
        "007",
        "$x",
        " = ",
        " 'q' ",
        " 'two\nlines' ",
        "// c\n",
        "/* c */",
        "/* c\n d */",
        " a_longer_word ",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut count = 0;
    for _ in 0..10_000 {
        let (mut text, mut closers) = (String::new(), Vec::new());
        for _ in 0..rng.usize(..24) {
            match rng.usize(..PIECES.len()) {
                bracket @ (0 | 2 | 4) => {
                    text += PIECES[bracket];
                    closers.push(PIECES[bracket + 1]);
                }
                1 | 3 | 5 => text.extend(closers.pop()),
                other => text += PIECES[other],
            }
        }
        text.extend(closers.into_iter().rev());
        if format(&text).is_ok() {
            formatted(&text, rng.usize(..30));
            count += 1;
        }
    }
    assert!(count > 5000, "{count}");
}

#[test]
fn a_quote_may_touch_the_equals_sign_of_a_definition() {
    let formatted = lowertest::format(r#"$a ="x" $b=r"y" [$a $b]"#).unwrap();
    assert_eq!(formatted, r#"$a = "x" $b= r"y" [$a $b]"#);
    assert!(lowertest::format(r#"a ="x""#).is_err());
}
