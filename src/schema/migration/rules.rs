//! What the user has said about a change.

#[derive(Clone, Debug, Default)]
pub(super) struct Rules(pub Vec<Rule>);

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
}

impl Action {
    pub fn method(&self) -> &'static str {
        match self {
            Action::Rename(_) => "rename",
            Action::Fill(_) => "fill",
            Action::Discard => "discard",
            Action::Leave => "leave",
        }
    }
}

impl Rules {
    pub fn add(&mut self, path: &str, action: Action) {
        self.0.push(Rule { path: path.to_owned(), action });
    }

    pub fn leaves(&self, path: &str) -> bool {
        self.0.iter().any(|rule| rule.action == Action::Leave && rule.path == path)
    }
}
