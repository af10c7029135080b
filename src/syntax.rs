//! Users' own syntax for their own types.

mod binding;
mod check;
mod hooked;
mod included;
mod input;
mod joined;
mod lent;
mod output;
mod recovery;
mod settings;
mod supplied;
mod writers;

use std::cell::RefCell;
use std::fmt;
use std::path::Path;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

pub(crate) use self::binding::Rust;
pub use self::binding::{Bindable, Binding, Predicate, is};
pub use self::check::check;
use self::hooked::ReadHook;
pub(crate) use self::hooked::{Hooked, HookedReader, Memory};
pub(crate) use self::included::Included;
pub use self::input::{Aside, Input};
pub(crate) use self::joined::Joined;
pub use self::lent::{Lent, Shared};
pub use self::output::Output;
use self::output::WriteHook;
use self::settings::Settings;
#[cfg(feature = "tools")]
pub(crate) use self::settings::Unlisted;
pub(crate) use self::supplied::{Record, Values, Wildcards, record};
use crate::de::{Deserializer, source};
use crate::error::Result;
use crate::limits::Limits;
use crate::ser::Style;
use crate::tree::to_value_within;
use crate::type_name::{self, TypeFamily};

/// The language with hooks: your own way to read and write some types, and a state for them.
///
/// ```
/// use lowertest::Syntax;
///
/// #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
/// enum Scalar {
///     Column(usize),
///     Not(Box<Scalar>),
/// }
///
/// let mut syntax = Syntax::new()
///     .on_read::<Scalar>(|input| {
///         let Some(index) = input.peek().and_then(|token| token.strip_prefix('#')) else {
///             return Ok(None);
///         };
///         input.atom()?;
///         Ok(Some(Scalar::Column(index.parse().map_err(|error| input.error(error))?)))
///     })
///     .on_write::<Scalar>(|scalar, out| {
///         let Scalar::Column(index) = scalar else { return Ok(false) };
///         out.text(format_args!("#{index}"));
///         Ok(true)
///     });
///
/// let scalar: Scalar = syntax.from_str("(not #3)")?;
/// assert_eq!(scalar, Scalar::Not(Box::new(Scalar::Column(3))));
/// assert_eq!(syntax.to_string(&scalar)?, "(Not #3)");
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// A value passes between a hook and serde as a copy that its own `Serialize` and `Deserialize`
/// make, so a `#[serde(skip)]` field loses its content on the way. No hook runs inside `flatten`,
/// `untagged` and internally tagged content, which serde buffers.
///
/// The type's `Serialize` and `Deserialize` must agree, so one with `#[serde(from)]` also needs
/// `into`. A value is copied once for each hook around it. Hooks count towards the [`Limits`], so
/// one that calls itself for ever gets an error.
pub struct Syntax<S = ()> {
    read_hooks: Vec<ReadHook<S>>,
    write_hooks: Vec<WriteHook<S>>,
    settings: Settings,
    pub(crate) included: Included<'static>,
    is_strict: bool,
    tolerance: f64,
    /// Each read hook borrows it in its turn.
    state: RefCell<S>,
    style: Style,
}

impl Syntax {
    /// The default syntax, with no state.
    pub fn new() -> Self {
        Syntax::with_state(())
    }
}

impl<S: Default> Default for Syntax<S> {
    fn default() -> Self {
        Syntax::with_state(S::default())
    }
}

impl<S> Syntax<S> {
    /// The default syntax, with a state that hooks share and that lasts from value to value.
    ///
    /// The hooks themselves are `'static`, so put what they borrow into the state. `Ok(None)` and
    /// errors do not undo a change to it. A write hook can only look at it.
    pub fn with_state(state: S) -> Self {
        let (read_hooks, write_hooks, settings) = (Vec::new(), Vec::new(), Settings::default());
        Syntax {
            read_hooks,
            write_hooks,
            settings,
            included: Included::default(),
            is_strict: false,
            tolerance: 0.0,
            state: RefCell::new(state),
            style: Style::new(),
        }
    }

    /// Runs `hook` wherever a `T` is read, also behind `Box`, `Rc`, `Arc` and `Option`. It replaces
    /// any earlier read hook for `T`.
    ///
    /// For a struct or an enum, the hook sees the inside of the parentheses, or else the one bare
    /// item. For a primitive or a standard collection it sees the one item as it is. It must take
    /// all of that, or give `Ok(None)`, which puts everything back for the default syntax.
    ///
    /// A hook runs at most once for each place in a text, where each use of an exemplar is a place
    /// of its own. Only patterns, updates and the terse writer may run it more often.
    ///
    /// `T` is one exact type: a hook for `Pair<u8>` does not run for `Pair<u16>`. An `Option` takes
    /// `null` before the hook for its content can.
    ///
    /// Exemplars are resolved first, so `$x` cannot be syntax of your own, while `$1` can. For
    /// `(..$name label: value)` the hook reads `$name`, which must be a whole value, and the fields
    /// are then replaced in its result.
    #[must_use]
    pub fn on_read<T: Serialize + DeserializeOwned>(
        self,
        hook: impl Fn(&mut Input<S>) -> Result<Option<T>> + 'static,
    ) -> Self {
        self.with_read_hook(ReadHook::new(hook))
    }

    fn with_read_hook(mut self, hook: ReadHook<S>) -> Self {
        self.read_hooks.retain(|earlier| earlier.family != hook.family);
        self.read_hooks.push(hook);
        self
    }

    /// Runs `hook` wherever a `T` is written. It replaces any earlier write hook for `T`.
    ///
    /// Several items are put in parentheses, as a read hook expects them. `Ok(false)` drops
    /// whatever the hook wrote, and leaves the value to the default syntax.
    #[must_use]
    pub fn on_write<T: Serialize + DeserializeOwned>(
        self,
        hook: impl Fn(&T, &mut Output<S>) -> Result<bool> + 'static,
    ) -> Self {
        self.with_write_hook(WriteHook::new(hook))
    }

    fn with_write_hook(mut self, hook: WriteHook<S>) -> Self {
        self.write_hooks.retain(|earlier| earlier.family != hook.family);
        self.write_hooks.push(hook);
        self
    }

    /// Reads as [`from_str_strict`](crate::from_str_strict) does, also in [`Syntax::check`] and in
    /// a suite.
    #[must_use]
    pub fn strict(mut self) -> Self {
        self.is_strict = true;
        self
    }

    /// Lets a field that is a list, a set, a map or a bool be left out, as an `Option` may. It is
    /// then empty or `false`, unless it has a serde default of its own. Of unnamed fields only the
    /// last ones can be, and not that of a newtype.
    #[must_use]
    pub fn omit_empty(mut self) -> Self {
        self.settings.omits_empty = true;
        self
    }

    /// Keeps fields of the type `T` out of the text: they take no position, are not written, and
    /// are passed over in comparisons. Reading fills each from one call of `make`, unless it is
    /// given by label.
    ///
    /// ```
    /// #[derive(serde::Serialize, serde::Deserialize, Default, Debug, PartialEq)]
    /// struct Span(u32, u32);
    ///
    /// #[derive(serde::Deserialize, Debug, PartialEq)]
    /// struct Name {
    ///     span: Span,
    ///     text: String,
    /// }
    ///
    /// let mut syntax = lowertest::Syntax::new().hide(Span::default);
    /// assert_eq!(syntax.from_str::<Name>("(x)")?, Name { span: Span(0, 0), text: "x".into() });
    /// assert_eq!(syntax.from_str::<Name>("(x span: (1 2))")?.span, Span(1, 2));
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    ///
    /// It also hides a `Box<T>`. An `Option<T>` and a `Vec<T>` are other types, so hide them too if
    /// you have them. No pattern checks a field that is hidden so, even if it names it.
    #[must_use]
    pub fn hide<T: Serialize>(mut self, make: impl Fn() -> T + 'static) -> Self {
        let copy = move |guard: &_| to_value_within(&make(), guard);
        self.settings.hide(TypeFamily::of::<T>(), Rc::new(copy));
        self
    }

    /// Keeps the fields of this name out of the text, in any type, also under `flatten` and tags. They
    /// take no position and are not written. A pattern checks one only if it names it. Reading gives
    /// one its serde default, unless it is given by label.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Order { id: u64, item: &'static str }
    ///
    /// let syntax = lowertest::Syntax::new().hide_field("id");
    /// lowertest::assert_value!(in syntax, Order { id: 4711, item: "tea" }, "(tea)");
    /// ```
    ///
    /// The name is the one that is serialized. That key is also hidden in a `Value` of this crate
    /// or of serde_json, but not in a standard map.
    #[must_use]
    pub fn hide_field(mut self, name: &str) -> Self {
        self.settings.unlist().fields.push(name.to_owned());
        self
    }

    /// As [`Syntax::hide_field`], for the fields whose type has this name, without its path and its
    /// parameters. The type may be in an `Option` or a `Box`.
    ///
    /// Two kinds of field need `hide_field` instead. One serializes as a string, and is among
    /// several fields of a flattened variant. The other is left out by `skip_serializing_if`, and
    /// has fields by position after it.
    #[must_use]
    pub fn hide_type(mut self, name: &str) -> Self {
        self.settings.unlist().types.push(type_name::identifier(name).to_owned());
        self
    }

    /// Makes the struct `T` stand for its one field that is not hidden, with no parentheses of its
    /// own. If it has more such fields, reading and writing it fail.
    #[must_use]
    pub fn inline<T>(mut self) -> Self {
        self.settings.inline(TypeFamily::of::<T>());
        self
    }

    /// Lets every text and every pattern use the exemplars that `text` defines. It holds nothing but
    /// `$name = value`, and is mostly an `include_str!`.
    ///
    /// ```
    /// # #[derive(serde::Serialize, serde::Deserialize)]
    /// # struct Person { name: String, age: u8 }
    /// let project = lowertest::Syntax::new().include("$alice = (Alice 30)");
    /// let child: Person = lowertest::value!(in project, "(..$alice age: 3)");
    /// lowertest::assert_value!(in project, child, "(..$alice age: <18)");
    /// ```
    ///
    /// A text's own definition shadows an included one, and so do a value after a macro's text and
    /// a later call. That does not change the other included definitions. An error in `text` shows
    /// when something is read, with its line there.
    ///
    /// Values may borrow from either text. So a copy of each distinct text that uses an included
    /// exemplar is kept until the process ends. An assertion keeps none.
    #[must_use]
    pub fn include(mut self, text: &str) -> Self {
        self.included.include(text);
        self
    }

    /// As [`Syntax::include`], for one exemplar whose value is any `Serialize`. For patterns it may
    /// also be a condition, which [`is`] makes.
    ///
    /// ```
    /// let project = lowertest::Syntax::new().define("today", (2027, 1, 2));
    /// lowertest::assert_value!(in project, vec![(2027, 1, 2)], "[$today]");
    /// ```
    #[must_use]
    pub fn define(mut self, name: &str, value: impl Bindable<'static>) -> Self {
        self.included.define(name, &value.binding());
        self
    }

    /// Writes in `style`. Limits that were set with [`Syntax::with_limits`] stay.
    #[must_use]
    pub fn with_style(mut self, style: Style) -> Self {
        let keeps_limits = style.limits == Limits::new();
        self.style = if keeps_limits { style.with_limits(self.style.limits) } else { style };
        self
    }

    /// Replaces the default limits, for reading and for writing.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.style = self.style.with_limits(limits);
        self
    }

    /// Lets floats match in assertions and suites if they differ by at most `tolerance`, or by at most
    /// that fraction of the larger one.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// The state.
    pub fn state(&mut self) -> &mut S {
        self.state.get_mut()
    }

    /// Gives the state back.
    pub fn into_state(self) -> S {
        self.state.into_inner()
    }

    /// As [`from_str`](crate::from_str), with the hooks.
    pub fn from_str<'a, T: Deserialize<'a>>(&mut self, text: &'a str) -> Result<T> {
        if self.reads_plainly() {
            return self.plain_deserializer(text).read_all();
        }
        self.deserializer(text).read_all()
    }

    /// As [`from_file`](crate::from_file), with the hooks.
    pub fn from_file<T: DeserializeOwned>(&mut self, path: impl AsRef<Path>) -> Result<T> {
        source::with_file(path.as_ref(), |text| self.from_str(text))
    }

    /// As [`Deserializer::from_str`], with the hooks, for a text of several values.
    pub fn deserializer<'de>(&mut self, text: &'de str) -> Deserializer<'de, Hooked<'_, 'de>> {
        match self.included.join(text) {
            Ok(joined) => self.joined_deserializer(joined.lasting(), &joined),
            Err(error) => self.with_memory("", Memory::default()).failing(error),
        }
    }

    /// `whole` is that of `joined`.
    pub(crate) fn joined_deserializer<'de>(
        &mut self,
        whole: &'de str,
        joined: &Joined,
    ) -> Deserializer<'de, Hooked<'_, 'de>> {
        let text = &whole[..joined.appendix.start];
        self.with_memory(text, Memory::of(joined)).including(whole, &joined.appendix)
    }

    fn with_memory<'de>(
        &mut self,
        text: &'de str,
        memory: Memory<'de>,
    ) -> Deserializer<'de, Hooked<'_, 'de>> {
        let (limits, is_strict) = (self.style.limits, self.is_strict);
        let deserializer = Deserializer::extended(text, limits, self.resume(memory));
        if is_strict { deserializer.strict() } else { deserializer }
    }

    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Goes on with a reading that has given the syntax back in between.
    pub(crate) fn resume<'de>(&self, memory: Memory<'de>) -> Hooked<'_, 'de> {
        let hooks = (!self.read_hooks.is_empty()).then_some(self as _);
        Hooked { hooks, settings: Some(&self.settings).filter(|it| !it.is_default()), memory }
    }

    pub(crate) fn style(&self) -> Style {
        self.style
    }

    #[cfg(feature = "tools")]
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    #[cfg(feature = "tools")]
    pub(crate) fn read_hook_names(&self) -> impl Iterator<Item = &'static str> {
        self.read_hooks.iter().map(|hook| hook.family.name())
    }

    /// Whether it reads the default syntax.
    pub(crate) fn reads_plainly(&self) -> bool {
        self.read_hooks.is_empty() && self.settings.is_default() && self.included.texts.is_empty()
    }

    pub(crate) fn plain_deserializer<'de>(&self, text: &'de str) -> Deserializer<'de> {
        let deserializer = Deserializer::from_str(text).with_limits(self.style.limits);
        if self.is_strict { deserializer.strict() } else { deserializer }
    }
}

impl<S: fmt::Debug> fmt::Debug for Syntax<S> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Syntax")
            .field(
                "on_read",
                &self.read_hooks.iter().map(|hook| hook.family.name()).collect::<Vec<_>>(),
            )
            .field(
                "on_write",
                &self.write_hooks.iter().map(|hook| hook.family.name()).collect::<Vec<_>>(),
            )
            .field("strict", &self.is_strict)
            .field("omit_empty", &self.settings.omits_empty)
            .field("hide", &self.settings.hidden_names().collect::<Vec<_>>())
            .field("hide_field", &self.settings.unlisted.fields)
            .field("hide_type", &self.settings.unlisted.types)
            .field("inline", &self.settings.inline_names().collect::<Vec<_>>())
            .field("tolerance", &self.tolerance)
            .field("state", &self.state.borrow())
            .field("style", &self.style)
            .finish()
    }
}
