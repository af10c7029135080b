//! The state of a syntax, and the ways in which users spell their hooks.

use std::collections::HashMap;

use lowertest::{Input, Result, Syntax};

use crate::syntax::hooks::Width;

fixtures! {
    enum Scalar {
        Column(usize),
        Named(String, Width),
        Sum(Box<Scalar>, Box<Scalar>),
    }

    struct Plan {
        outputs: Vec<Scalar>,
    }
}

type Catalog = HashMap<String, usize>;

#[test]
fn every_public_name_has_its_signature() -> Result<()> {
    let catalog = Catalog::from([("id".to_owned(), 3)]);
    let mut syntax = Syntax::with_state(catalog)
        .on_read::<Scalar>(|input: &mut Input<Catalog>| {
            let next: Option<&str> = input.peek();
            if input.is_empty() || next == Some("column") {
                return Ok(None);
            }
            if next == Some("sum") {
                return Ok(Some(input.read_default::<Scalar>()?));
            }
            let name = input.atom()?;
            // Both borrow from the text, so `input` is free.
            if !input.is_empty() {
                let width = input.read::<Width>()?;
                input.state().insert(name.to_owned(), 9);
                return Ok(Some(Scalar::Named(next.unwrap().to_owned(), width)));
            }
            match name.strip_prefix('#') {
                Some(digits) => {
                    Ok(Some(Scalar::Column(digits.parse().map_err(|e| input.error(e))?)))
                }
                None => match input.state().get(name) {
                    Some(&index) => Ok(Some(Scalar::Column(index))),
                    None => Err(input.error("no such source")),
                },
            }
        })
        .on_write::<Scalar>(|value: &Scalar, out| {
            let Scalar::Column(n) = value else { return Ok(false) };
            out.text(format_args!("#{n}"));
            Ok(true)
        });

    let plan = syntax.from_str::<Plan>("[(sum id #1) (age int32) age (column 2)]")?;
    assert_eq!(syntax.to_string(&plan)?, r#"([(Sum #3 #1) (Named "age" Int32) #9 #2])"#);
    let errors = syntax.check::<Plan>("[age height]");
    assert_eq!(errors.iter().map(|error| error.message()).collect::<Vec<_>>(), ["no such source"]);
    assert_eq!(syntax.into_state().len(), 2);
    Ok(())
}

#[test]
fn the_state_lasts_across_values_and_texts() {
    let mut syntax = Syntax::with_state(0).on_read::<u8>(|input| {
        *input.state() += input.read_default::<u8>()?;
        Ok(Some(*input.state()))
    });
    assert_eq!(syntax.from_str::<Vec<u8>>("[1 2]").unwrap(), [1, 3]);
    let sums: Result<Vec<u8>> = syntax.deserializer("3 4").into_iter().collect();
    assert_eq!(sums.unwrap(), [6, 10]);
    *syntax.state() = 100;
    assert_eq!(syntax.from_str::<u8>("1").unwrap(), 101);
    assert_eq!(syntax.into_state(), 101);
}

#[test]
fn the_state_may_be_a_shared_reference() {
    let catalog = Catalog::from([("id".to_owned(), 3)]);
    let mut syntax = Syntax::with_state(&catalog)
        .on_read::<usize>(|input: &mut Input<&Catalog>| {
            let name = input.atom()?;
            Ok(input.state().get(name).copied())
        })
        .on_write::<usize>(|index, out| {
            let name = out.state().iter().find(|(_, known)| *known == index);
            Ok(name.map(|(name, _)| out.text(name)).is_some())
        });
    assert_eq!(syntax.from_str::<Vec<usize>>("[id 4]").unwrap(), [3, 4]);
    assert_eq!(syntax.to_string(&[3usize, 4]).unwrap(), "[id 4]");
}

#[test]
fn the_state_may_be_a_mutable_reference() {
    let mut catalog = Catalog::new();
    let indexes = Syntax::with_state(&mut catalog)
        .on_read::<usize>(|input: &mut Input<&mut Catalog>| {
            let (name, next) = (input.atom()?, input.state().len());
            Ok(Some(*input.state().entry(name.to_owned()).or_insert(next)))
        })
        .from_str::<Vec<usize>>("[a b a]");
    assert_eq!(indexes.unwrap(), [0, 1, 0]);
    assert_eq!(catalog.len(), 2);
}

struct Scope<'c> {
    catalog: &'c Catalog,
    used: Vec<&'c str>,
}

fn column(input: &mut Input<Scope>) -> Result<Option<usize>> {
    let name = input.atom()?;
    let scope = input.state();
    let Some((name, &index)) = scope.catalog.get_key_value(name) else { return Ok(None) };
    scope.used.push(name);
    Ok(Some(index))
}

fn scoped(catalog: &Catalog) -> Syntax<Scope<'_>> {
    Syntax::with_state(Scope { catalog, used: Vec::new() }).on_read(column).on_read::<u8>(
        |input: &mut Input<Scope>| Ok(input.eat("n").then(|| input.state().used.len() as u8)),
    )
}

#[test]
fn the_state_may_hold_references_and_outlive_the_text() {
    let catalog = Catalog::from([("id".to_owned(), 3)]);
    let mut syntax = scoped(&catalog);
    for count in [1, 2] {
        let text = String::from("[id n]");
        assert_eq!(syntax.from_str::<(usize, u8)>(&text).unwrap(), (3, count));
    }
    assert_eq!(syntax.into_state().used, ["id", "id"]);
}
