//! Deep texts and endless hooks, with the stack of a test thread.

use lowertest::{Limits, Result, Style, Syntax};

use crate::common::cases::{on_small_stack, on_stack_of, prose};
use crate::syntax::hooks::Scalar::{Column, Not};
use crate::syntax::hooks::*;

const DEPTH: usize = 256;

fn nested(opener: &str, levels: usize) -> String {
    opener.repeat(levels) + "#0" + &")".repeat(levels)
}

/// The value has no more levels than the text, as its core is a bare variant.
fn nested_link(opener: &str, levels: usize) -> String {
    nested(opener, levels).replace("#0", "End")
}

fixtures! {
    enum Link {
        End,
        Next(Box<Link>),
        Named { next: Box<Link> },
    }
}

#[track_caller]
fn assert_past<T>(limit: &str, result: Result<T>) {
    let Err(error) = result else { panic!("{limit} was not met") };
    assert!(prose(&error).contains(limit) && error.is_syntax(), "{error:#}");
}

#[track_caller]
fn assert_stops_at_the_limit(mut syntax: Syntax, opener: &str) {
    let text = nested_link(opener, DEPTH);
    let link: Link = syntax.from_str(&text).unwrap();
    assert!(syntax.check::<Link>(&text).is_empty());
    assert_eq!(syntax.to_string(&link).unwrap(), text);
    assert_past("Limits::depth", syntax.to_string(&Link::Next(Box::new(link))));
    for levels in [DEPTH + 1, 50_000] {
        assert_past("Limits::depth", syntax.from_str::<Link>(&nested_link(opener, levels)));
    }
}

#[test]
fn hooks_that_fall_back_reach_the_depth_limit() {
    on_small_stack(|| {
        for opener in ["(Next ", "(Named "] {
            let syntax = Syntax::new().on_read::<Link>(|_| Ok(None));
            assert_stops_at_the_limit(syntax.on_write::<Link>(|_, _| Ok(false)), opener);
        }
    });
}

#[test]
fn hooks_that_nest_reach_the_depth_limit() {
    on_small_stack(|| {
        let syntax = Syntax::new()
            .on_read(|input| match input.eat(">") {
                true => Ok(Some(Link::Next(input.read()?))),
                false => Ok(None),
            })
            .on_write(|link: &Link, out| {
                let Link::Next(next) = link else { return Ok(false) };
                out.text(">");
                out.value(next).map(|()| true)
            });
        assert_stops_at_the_limit(syntax, "(> ");
    });
}

#[test]
fn hooks_that_wrap_the_default_reach_the_depth_limit() {
    on_small_stack(|| {
        for opener in ["(Next ", "(Named "] {
            let syntax = always_writing(|link: &Link, out| out.value_default(link))
                .on_read(|input| input.read_default::<Link>().map(Some));
            assert_stops_at_the_limit(syntax, opener);
        }
    });
}

#[test]
fn a_short_form_may_stand_at_the_deepest_level() {
    on_small_stack(|| {
        let text = nested("(Not ", DEPTH);
        let scalar: Scalar = scalars().from_str(&text).unwrap();
        assert_eq!(scalars().to_string(&scalar).unwrap(), text);
    });
}

#[test]
fn a_hook_s_parentheses_count_as_a_level() {
    let limits = Limits::new().depth(2);
    let literal = Scalar::Literal(1, Width::Int32);
    assert_eq!(scalars().with_limits(limits).to_string(&[&literal]).unwrap(), "[(1 Int32)]");
    assert_past("Limits::depth", scalars().with_limits(limits).to_string(&[[&literal]]));
}

#[test]
fn a_read_hook_that_calls_itself_for_ever_meets_a_limit() {
    on_small_stack(|| {
        let hooks: [fn(&mut lowertest::Input) -> Result<Scalar>; 4] = [
            |input| input.read(),
            |input| input.read().or_else(|_| input.read()),
            |input| input.read::<Option<Box<Scalar>>>().map(|scalar| Not(scalar.unwrap())),
            |input| input.set_aside().and_then(|item| input.resume(item, |input| input.read())),
        ];
        for hook in hooks {
            assert_past("depth limit", always(hook).from_str::<Scalar>("(x)"));
            assert_past("depth limit", always(hook).from_str::<Scalar>("x"));
            assert_eq!(always(hook).check::<Vec<Scalar>>("[x y]").len(), 1);
        }
        let mut mutual = always(|input| input.read::<u8>().map(u16::from))
            .on_read(|input| Ok(u8::try_from(input.read::<u16>()?).ok()));
        assert_past("depth limit", mutual.from_str::<u8>("1"));
    });
}

#[test]
fn a_write_hook_that_calls_itself_for_ever_meets_a_limit() {
    on_small_stack(|| {
        let hooks: [fn(&Scalar, &mut lowertest::Output) -> Result<()>; 3] = [
            |scalar, out| out.value(scalar),
            |scalar, out| out.group(|out| out.value(scalar)),
            |scalar, out| out.value(&not(scalar.clone())),
        ];
        for hook in hooks {
            assert_past("depth limit", always_writing(hook).to_string(&Column(0)));
        }
    });
}

#[test]
fn the_limits_can_be_raised_before_or_after_the_style_is_set() {
    on_stack_of(64 << 20, || {
        let (limits, style) = (Limits::new().depth(600).stack(60 << 20), Style::new().snake_case());
        let text = nested("(not ", 600);
        let before = scalars().with_limits(limits).with_style(style);
        for mut syntax in [before, scalars().with_style(style).with_limits(limits)] {
            let scalar: Scalar = syntax.from_str(&text).unwrap();
            assert_eq!(syntax.to_string(&scalar).unwrap(), text);
        }
    });
}

#[test]
fn exemplars_that_double_are_refused() {
    let doubled = |n| format!("$e{} = (all [$e{n} $e{n}]) ", n + 1);
    let text = format!("$e0 = #0 {} $e60", (0..60).map(doubled).collect::<String>());
    assert_past("Limits::expansion", scalars().from_str::<Scalar>(&text));
}
