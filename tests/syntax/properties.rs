//! Hooks that stand for the default syntax must change nothing, whatever the value.

use lowertest::{Style, Syntax};

use crate::common::cases::{Fixture, assert_same};
use crate::common::generate::Source;
use crate::common::model::{Marker, Newtype};
use crate::common::tree::{Couple, Key, Record, Tree};

fn hook<T: Fixture + 'static>(syntax: Syntax, source: &mut Source) -> Syntax {
    match source.rng.u8(..3) {
        0 => syntax,
        1 => syntax
            .on_read::<T>(|input| {
                let _ = input.set_aside();
                Ok(None)
            })
            .on_write::<T>(|_, out| out.value("dropped").map(|()| false)),
        _ => syntax
            .on_read::<T>(|input| input.read_default().map(Some))
            .on_write::<T>(|value, out| out.value_default(value).map(|()| true)),
    }
}

#[test]
fn hooks_that_pass_values_on_change_neither_text_nor_value() {
    for seed in 0..1500 {
        let mut source = Source::new(seed);
        let tree: Tree = source.any();
        let style = source.pick(&[Style::new(), Style::new().labelled(), Style::new().pretty(30)]);
        let hooks = [
            hook::<Tree>,
            hook::<Key>,
            hook::<Record>,
            hook::<Couple>,
            hook::<Marker>,
            hook::<Newtype<Marker>>,
            hook::<Option<Box<Tree>>>,
            hook::<Vec<Tree>>,
            hook::<()>,
            hook::<f32>,
            hook::<String>,
        ];
        let syntax = hooks.iter().fold(Syntax::new(), |syntax, hook| hook(syntax, &mut source));
        let mut syntax = syntax.with_style(style);

        let text = style.to_string(&tree).unwrap();
        assert_eq!(syntax.to_string(&tree).unwrap(), text, "seed {seed}");
        assert_same(&format!("seed {seed}"), &text, syntax.from_str(&text), &tree);
    }
}
