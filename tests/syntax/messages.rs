//! Whole messages, as `unwrap` prints them. `UPDATE_EXPECT=1` rewrites them.

use expect_test::expect_file;
use lowertest::Syntax;

use crate::common::model::*;
use crate::syntax::hooks::*;

#[test]
fn reading() {
    let scalar = |text| scalars().from_str::<Vec<One<Scalar>>>(text).unwrap_err();
    let points = || always(|input| Ok(point(input.read()?, input.read()?)));
    let errors = [
        scalar("[(#0)\n ((not #x))]"),
        scalar("[((1 int3))]"),
        scalar("[((1 int32 7))]"),
        scalar("[(1 int32)]"),
        scalar("[((1 int32]"),
        scalar("$c = #x\n[($c)]"),
        points().from_str::<Point>("1 2").unwrap_err(),
        points().from_str::<Point>("(1)").unwrap_err(),
        points().from_str::<Point>("").unwrap_err(),
        points().from_str::<Point>("$p = (1 2)\n(..$p z: 3)").unwrap_err(),
        always::<u8>(|input| input.read()).from_str::<Vec<u8>>("[1]").unwrap_err(),
    ];
    expect_file!["messages/reading.txt"].assert_eq(&errors.map(|e| format!("{e:?}\n")).join("\n"));
}

#[test]
fn writing() {
    let text = |text: &'static str| {
        let syntax = Syntax::new().on_write(move |_: &u8, out| {
            out.text(text);
            Ok(true)
        });
        syntax.to_string(&[one(Some(0u8))]).unwrap_err()
    };
    let errors = [
        text("(a"),
        text("a]"),
        text("it's"),
        text("null"),
        always_writing(|byte: &u8, out| out.value(byte)).to_string(&0u8).unwrap_err(),
    ];
    expect_file!["messages/writing.txt"].assert_eq(&errors.map(|e| format!("{e:?}\n")).join("\n"));
}
