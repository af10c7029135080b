//! Other people's values, from the folder of public test data that `LOWERTEST_CORPUS` names.

use std::fs;
use std::path::PathBuf;

use lsp_types::*;
use serde::{Deserialize, Serialize};
use sqlparser::ast::Statement;
use sqlparser::dialect::GenericDialect;
use sqlparser::parser::Parser;

fn corpus(path: &str) -> PathBuf {
    let root = std::env::var_os("LOWERTEST_CORPUS").expect("LOWERTEST_CORPUS names no folder");
    PathBuf::from(root).join(path)
}

/// sqlparser's trees of the TPC-H queries.
pub fn statements() -> Vec<Statement> {
    let paths = fs::read_dir(corpus("sql")).unwrap().map(|entry| entry.unwrap().path());
    let mut files = Vec::from_iter(paths.filter(|path| path.extension() == Some("sql".as_ref())));
    files.sort();
    let parse = |path| Parser::parse_sql(&GenericDialect, &fs::read_to_string(path).unwrap());
    files.iter().flat_map(|path| parse(path).unwrap()).collect()
}

/// A language server's answer, under its method's name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Answer {
    Initialize(Box<InitializeResult>),
    DocumentSymbol(Option<DocumentSymbolResponse>),
    Hover(Option<Hover>),
    Definition(Option<GotoDefinitionResponse>),
    Completion(Option<CompletionResponse>),
    DocumentHighlight(Option<Vec<DocumentHighlight>>),
    References(Option<Vec<Location>>),
    Rename(Option<WorkspaceEdit>),
    SignatureHelp(Option<SignatureHelp>),
}

/// Each answer five times, so that a round is long enough to time.
pub fn answers() -> Vec<Answer> {
    let lines = fs::read_to_string(corpus("lsp/answers.jsonl")).unwrap().repeat(5);
    let answer = |line| {
        let (method, answer): (String, serde_json::Value) = serde_json::from_str(line).unwrap();
        serde_json::from_str(&format!("{{{method:?}: {answer}}}")).unwrap()
    };
    lines.lines().map(answer).collect()
}
