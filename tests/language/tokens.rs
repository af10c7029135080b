//! Blanks, comments, quoted text and atoms.

use crate::common::cases::{all_read, reads, refuses, writes};
use crate::common::model::{map, string};

#[test]
fn white_space_commas_and_the_byte_order_mark_are_blank() {
    let blanks = [
        " ", "\t", "\n", "\r", "\r\n", "\u{b}", "\u{c}", ",", ",,", "\u{85}", "\u{a0}", "\u{2003}",
        "\u{2028}", "\u{3000}", "\u{feff}",
    ];
    for blank in blanks {
        reads(&"_[_1_2_]_".replace('_', blank), vec![1u8, 2]);
        reads(&"_[a_'b'_c]".replace('_', blank), vec![string("a"), string("b"), string("c")]);
        reads(&"{_a_:_1_}".replace('_', blank), map([(string("a"), 1u8)]));
    }
}

#[test]
fn a_line_comment_ends_at_any_line_ending_or_with_the_text() {
    all_read(
        &["[1 // 9\n2]", "[1 // 9\r\n2]", "[1 // 9\r2]", "[1 2] // end", "[1 2]//", "//\n[1 2]"],
        vec![1u8, 2],
    );
}

#[test]
fn block_comments_nest() {
    all_read(
        &["[1 /* 9 */ 2]", "[1 /* 9 /* 8 */ 7 */ 2]", "/**/[1 /***/ 2]/* \n */"],
        vec![1u8, 2],
    );
    refuses::<Vec<u8>>("[1 /* 9 /* 8 */ 2]", "comment is never closed");
    refuses::<u8>("1 /*/", "comment is never closed");
}

#[test]
fn comments_hide_quotes_and_brackets_and_quotes_hide_comments() {
    all_read(&["[1 // it's ] “\n2]", "[1 /* \" ) // */ 2]", "[1 // /*\n2]"], vec![1u8, 2]);
    reads(r#""a // b /* c""#, string("a // b /* c"));
}

#[test]
fn a_comment_ends_a_number_but_may_not_stick_to_a_bare_string() {
    all_read(&["[1// one\n2/* two */]", "[1/**/2]"], vec![1u8, 2]);
    reads("true// yes", true);
    reads("'a'//b", string("a"));
    refuses::<String>("a//b", "quote");
    refuses::<Vec<String>>("[src/*.rs */]", "quote");
}

#[test]
fn brackets_and_colons_end_an_atom() {
    reads("[[a][b]]", vec![vec![string("a")], vec![string("b")]]);
    reads("{a:1,b:2}", map([(string("a"), 1u8), (string("b"), 2)]));
    refuses::<String>("12:30", "quote");
    refuses::<Vec<String>>("[http://example.com\n]", "quote");
}

#[test]
fn an_atom_is_any_other_run() {
    let atoms = [
        "add_int32",
        "-1.5e3",
        "2024-02-29",
        "10.0.0.1",
        "<=",
        "a/b",
        "/",
        "*",
        "a*b/",
        "a#b",
        "a$b",
        "a;b",
        "=",
        "a=b",
        "..",
        "...",
        "a@b.c",
        "\\n",
        "größe",
        "猫",
        "🦀",
        "r",
        "b",
        "r#x",
    ];
    for atom in atoms {
        reads(atom, string(atom));
        reads(&format!("[{atom} {atom}]"), vec![string(atom); 2]);
    }
}

#[test]
fn either_quote_holds_the_other() {
    all_read(&[r#""it's \"so\"""#, r#"'it\'s "so"'"#], string("it's \"so\""));
    all_read(&["\"\"", "''"], string(""));
    reads("\"“curly” ’\"", string("“curly” ’"));
}

#[test]
fn quoted_text_spans_lines_and_reads_crlf_as_lf() {
    all_read(
        &["\"a\nb\"", "\"a\r\nb\"", "'a\r\nb'", "r\"a\r\nb\"", "\"\\x61\r\nb\""],
        string("a\nb"),
    );
    writes(string("a\r\nb"), r#""a\r\nb""#);
}

#[test]
fn rust_escapes() {
    reads(r#""\n\r\t\\\0\'\"""#, string("\n\r\t\\\0\'\""));
    reads(r#""\x41\x7f\u{e9}\u{1F980}\u{1_F980}""#, string("A\x7fé🦀🦀"));
    all_read(&["\"a\\\n    b\"", "\"a\\\r\n\tb\""], string("ab"));
}

#[test]
fn json_escapes() {
    reads(r#""\/\b\f\u00e9\u0000""#, string("/\u{8}\u{c}é\0"));
    all_read(&[r#""\ud83e\udd80""#, r#""\uD83E\uDD80""#], string("🦀"));
}

#[test]
fn a_bad_escape_is_refused_where_it_stands() {
    let escapes = [
        r"\q",
        r"\x8F",
        r"\xZZ",
        r"\u12",
        r"\u+123",
        r"\ud83e",
        r"\udd80",
        r"\ud83e\u0041",
        r"\u{}",
        r"\u{d800}",
        r"\u{110000}",
        r"\u{41",
        r"\é",
    ];
    for escape in escapes {
        let error = refuses::<String>(&format!("\"ab{escape}\""), "\\");
        assert_eq!(error.column(), 4, "{error:#}");
    }
}

#[test]
fn raw_text_has_no_escapes() {
    reads(r#"r"C:\new\""#, string(r"C:\new\"));
    reads(r##"r#"say "hi""#"##, string(r#"say "hi""#));
    reads(r###"r##"a"#b"##"###, string(r##"a"#b"##));
}

#[test]
fn an_unclosed_quote_is_shown_where_it_opens() {
    for text in ["[\"abc]", "['abc]", "[\"abc\\\"]", "[r#\"abc\"]", "[\"abc\\"] {
        let error = refuses::<Vec<String>>(text, "never closed");
        assert_eq!(error.column(), 2, "{error:#}");
    }
}

#[test]
fn a_touching_or_curly_quote_is_an_error_that_says_quote() {
    for text in ["it's", "a\"b\"", "\"a\"b", "5\"", "“a”", "‘a’", "it’s", "a”"] {
        refuses::<String>(text, "quote");
        refuses::<Vec<String>>(&format!("[{text}]"), "quote");
    }
    refuses::<u8>("5'", "quote");
    refuses::<bool>("true\"", "quote");
}
