//! What the user has said about a change.

#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    pub list: Vec<Rule>,
    /// Whether it is an error to go by position where the schema does not have the fields.
    pub lists_positions: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub path: String,
    pub action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    Rename(String),
    Fill(String),
    Discard,
    Leave,
    /// The `$name` that has the type at the path.
    Exemplar(String),
}

impl Action {
    pub fn verb(&self) -> &'static str {
        match self {
            Action::Rename(_) => "rename",
            Action::Fill(_) => "fill",
            Action::Discard => "discard",
            Action::Leave => "leave",
            Action::Exemplar(_) => "read an exemplar as",
        }
    }
}

impl Rules {
    pub fn add(&mut self, path: &str, action: Action) {
        self.list.push(Rule { path: path.to_owned(), action });
    }

    /// The path that the user has given for the exemplar `name`.
    pub fn type_of(&self, name: &str) -> Option<&str> {
        let is_for_it = |rule: &&Rule| matches!(&rule.action, Action::Exemplar(it) if it == name);
        self.list.iter().find(is_for_it).map(|rule| &*rule.path)
    }

    pub fn leaves(&self, path: &str) -> bool {
        self.list.iter().any(|rule| rule.action == Action::Leave && rule.path == path)
    }
}
