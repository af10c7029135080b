//! The terse writer with a `Syntax`'s hooks.

use lowertest::{Error, Syntax};
use serde::ser::Error as _;

use crate::common::model::*;

fixtures! {
    enum Scalar { Column(usize), Text(String), Not(Box<Scalar>), Both(Box<Scalar>, Box<Scalar>) }
}

use Scalar::*;

fn writing() -> Syntax {
    Syntax::new().on_write::<Scalar>(|scalar, out| {
        match scalar {
            Column(index) => out.text(format_args!("#{index}")),
            Both(left, right) => {
                out.text("&");
                out.value(left).and_then(|()| out.value(right))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    })
}

fn both_ways() -> Syntax {
    writing().on_read::<Scalar>(|input| {
        if input.eat("&") {
            return Ok(Some(Both(input.read()?, input.read()?)));
        }
        let Some(index) = input.peek().and_then(|token| token.strip_prefix('#')) else {
            return Ok(None);
        };
        input.atom()?;
        index.parse().map(|index| Some(Column(index))).map_err(|error| input.error(error))
    })
}

#[test]
fn hooks_write_their_parts_and_the_rest_is_terse() {
    let both = Both(Box::new(Column(1)), Box::new(Not(Box::new(Column(2)))));
    let value = (Not(Box::new(Text(string("a")))), Some(Column(0)), Newtype(both));
    assert_eq!(
        both_ways().to_string_terse(&value).unwrap(),
        "[(not (text a)) #0 ((& #1 (not #2)))]"
    );
}

#[test]
fn no_hook_writes_what_serdes_buffer_reads() {
    fixtures! {
        #[serde(untagged)]
        enum Loose { Scalar(Scalar) }
    }
    let value = (Column(0), flat(Column(1)), Loose::Scalar(Not(Box::new(Column(2)))));
    let text = both_ways().to_string_terse(&value).unwrap();
    assert_eq!(text, "[#0 {only: (Column 1)} (Not (Column 2))]");
}

#[test]
fn text_that_does_not_read_back_is_written_without_its_hook() {
    let value = (Hue::Red, Vec::from_iter((0..30).map(Column)));
    let columns = Vec::from_iter((0..30).map(|index| format!("(column {index})"))).join(" ");
    assert_eq!(writing().to_string_terse(&value).unwrap(), format!("[red [{columns}]]"));
}

#[test]
fn a_string_that_a_read_hook_would_take_is_quoted() {
    let mut syntax =
        Syntax::new().on_read::<String>(|input| Ok(input.eat("me").then(|| string("ann"))));
    let names = ["bob", "me"].map(string);
    assert_eq!(syntax.to_string_terse(&names).unwrap(), r#"[bob "me"]"#);
}

#[test]
fn a_hooks_error_has_its_path() {
    let mut syntax = Syntax::new().on_write::<u8>(|_, _| Err(Error::custom("no bytes")));
    assert_eq!(
        syntax.to_string_terse(&one(vec![1u8])).unwrap_err().to_string(),
        "no bytes at only[0]"
    );
}
