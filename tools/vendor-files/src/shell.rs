// SPDX-License-Identifier: GPL-2.0

//! Shell scripts of i2c-tools. They are read from top to bottom, and never run.

mod tools;
mod word;

use std::{cell::Cell, collections::HashMap};

use tree_sitter::Node;

use super::{
    note::{quote, Note},
    syntax::{self, children, descendants, line, Spelt},
    table::{Row, Table},
};
use tools::Effect;
use word::Word;

const TOOLS: [&str; 2] = ["i2ctransfer", "i2cset"];
/// Commands that run their arguments as a command.
const PREFIXES: [&str; 5] = ["sudo", "busybox", "env", "time", "exec"];
/// Commands that do nothing to a chip, and succeed.
const HARMLESS: [&str; 13] = [
    "echo",
    "printf",
    "cd",
    "set",
    "true",
    ":",
    "date",
    "clear",
    "sync",
    "shift",
    "i2cdetect",
    "exit",
    "return",
];
/// Commands that do nothing to a chip, and are run for their answer.
const QUESTIONS: [&str; 19] = [
    "test", "[", "false", "grep", "cat", "which", "read", "awk", "cut", "tr", "head", "tail",
    "expr", "id", "uname", "basename", "dirname", "ls", "seq",
];
/// The longest value that a variable keeps. Each assignment could double it.
const MAX_VALUE: usize = 4096;
/// The most bytes that are read from variables. A command is read a few times.
const MAX_EXPANDED: usize = 8 << 20;
/// The most words that are read of one command.
const MAX_WORDS: usize = 100_000;
const MAX_BUSES: usize = 64;

pub fn recognises(text: &str) -> bool {
    let names_tool = |line: &str| {
        let line = line.split('#').next().unwrap_or_default();
        let line = line.split("//").next().unwrap_or_default();
        !line.trim().starts_with(['*', ';']) && TOOLS.iter().any(|tool| line.contains(tool))
    };
    text.lines().any(names_tool) && !text.lines().any(|line| line.starts_with("#include"))
}

/// Returns all in `text` that could be a name.
fn names(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}

/// What a function would do.
#[derive(Clone, Default)]
struct FunctionEffects<'a> {
    writes: bool,
    /// It waits, or does something else that deserves a warning.
    matters: bool,
    sets: Vec<&'a str>,
}

struct ShellReader<'a> {
    script: Spelt<'a>,
    variables: HashMap<&'a str, Word>,
    functions: HashMap<&'a str, FunctionEffects<'a>>,
    rows: Vec<(u32, Option<String>, Row)>,
    has_exited: bool,
    expanded: Cell<usize>,
}

impl<'a> ShellReader<'a> {
    fn word(&self, node: Node) -> Word {
        let (text, parts) = (self.script.text(node), children(node));
        match node.kind() {
            "word" | "number" | "string_content" if parts.is_empty() => Word::new(text),
            "raw_string" => Word::new(text.trim_matches('\'')),
            "simple_expansion" | "expansion" => {
                let name = text.trim().trim_matches(['$', '{', '}']);
                let mut word = self
                    .variables
                    .get(name)
                    .filter(|_| self.expanded.get() <= MAX_EXPANDED)
                    .cloned()
                    .unwrap_or(Word::unknown(&format!("${name}"), None));
                self.expanded
                    .set(self.expanded.get().saturating_add(word.text.len()));
                // Within quotes, the parser gives the blank before an expansion to that.
                word.text
                    .insert_str(0, &text[..text.len() - text.trim_start().len()]);
                word
            }
            "string" | "concatenation" | "command_name" => {
                let (mut all, mut end) = (Word::default(), None);
                for node in parts {
                    let part = self.word(node);
                    all.text += if end.is_some_and(|end| end < node.start_byte()) {
                        " "
                    } else {
                        ""
                    };
                    all.text += &part.text;
                    all.unknown = all.unknown.or(part.unknown);
                    end = Some(node.end_byte());
                    if all.text.len() > MAX_VALUE {
                        return Word::unknown(text, None);
                    }
                }
                all
            }
            _ => Word::unknown(text, None),
        }
    }

    /// Returns the name of the program that a command runs, and its arguments.
    fn words(&self, command: Node) -> (String, Vec<Word>) {
        let mut words = Vec::new();
        let is_word =
            |it: &Node| it.kind() != "variable_assignment" && !it.kind().ends_with("_redirect");
        for word in children(command)
            .into_iter()
            .filter(is_word)
            .map(|it| self.word(it))
        {
            if words.len() > MAX_WORDS {
                words.push(Word::unknown("the rest of a command that long", None));
                break;
            }
            match word.unknown {
                None => words.extend(word.text.split_whitespace().map(Word::new)),
                Some(_) => words.push(word),
            }
        }
        let name = |word: &Word| word.text.rsplit('/').next().unwrap_or_default().to_string();
        let is_prefix =
            |word: &Word| word.text.starts_with('-') || PREFIXES.contains(&&*name(word));
        let mut words = words.into_iter().skip_while(is_prefix);
        (
            words.next().as_ref().map(name).unwrap_or_default(),
            words.collect(),
        )
    }

    /// Returns what a node does by itself, without what its children do.
    fn effect(&self, node: Node) -> Result<Effect, String> {
        let warn = |what: &str| {
            let cause = format!(
                "\"{}\" is left out, and may do something to a chip",
                quote(what)
            );
            Ok((None, vec![Row::Warn(cause)]))
        };
        let text = self.script.text(node);
        if node.kind() == "file_redirect" && text.contains('>') {
            if node
                .children_by_field_name("destination", &mut node.walk())
                .count()
                > 1
            {
                return Err("put the arguments before the redirection".into());
            }
            let file = node
                .child_by_field_name("destination")
                .map(|it| self.word(it).text);
            if file.is_some_and(|it| it.starts_with("/sys") || it.starts_with("/proc")) {
                return warn(text);
            }
        }
        if node.kind() != "command" {
            return Ok(Effect::default());
        }

        let (name, words) = self.words(node);
        let names_tool = |word: &Word| TOOLS.iter().any(|tool| word.text.contains(tool));
        match (self.functions.get(&*name), &*name) {
            (Some(FunctionEffects { writes: true, .. }), _) => Err(format!(
                "the function {} writes, and cannot be read without running it",
                quote(&name)
            )),
            (Some(FunctionEffects { matters: true, .. }), _) => warn(text),
            (Some(_), _) => Ok(Effect::default()),
            (_, "i2ctransfer") => tools::i2ctransfer(&words),
            (_, "i2cset") => tools::i2cset(&words),
            (_, "i2cget" | "i2cdump") => Ok(tools::read()),
            (_, "sleep") => tools::sleep(&words, 1e6),
            (_, "usleep") => tools::sleep(&words, 1.0),
            (_, "command") if words.first().is_some_and(|it| it.text == "-v") => {
                Ok(Effect::default())
            }
            (_, name) if HARMLESS.contains(&name) || QUESTIONS.contains(&name) => {
                Ok(Effect::default())
            }
            _ if words.iter().any(names_tool) || names_tool(&Word::new(&name)) => {
                Err(format!("what \"{}\" writes cannot be read", quote(text)))
            }
            _ => warn(text),
        }
    }

    /// Tells whether any word of `node` may be a variable that it changes.
    fn sets_its_words(&self, node: Node) -> bool {
        let text = self.script.text(node);
        match node.kind() {
            "command" => {
                ["read", "let", "eval", "getopts"].contains(&self.script.field(node, "name"))
                    || text.starts_with("printf -v")
            }
            "arithmetic_expansion" => ["=", "++", "--"].iter().any(|it| text.contains(it)),
            kind => kind == "unset_command" || text.starts_with("(("),
        }
    }

    /// Returns what `top` may do, at a time or under a condition that is not known.
    fn survey(&self, top: Node) -> FunctionEffects<'a> {
        let mut all = FunctionEffects::default();
        for node in descendants(top) {
            let rows = self.effect(node).map(|(_, rows)| rows);
            let name = self.script.field(node, "name");
            all.writes |= rows
                .as_ref()
                .map_or(name != "sleep", |it| it.iter().any(Row::may_write));
            all.matters |= !rows.is_ok_and(|rows| rows.is_empty());
            match node.kind() {
                "variable_assignment" => all.sets.push(name),
                "for_statement" => all.sets.push(self.script.field(node, "variable")),
                _ if self.sets_its_words(node) => all.sets.extend(names(self.script.text(node))),
                "command" => all
                    .sets
                    .extend(self.functions.get(name).iter().flat_map(|it| &it.sets)),
                _ => (),
            }
            if all.sets.len() > MAX_VALUE {
                all.sets.sort_unstable();
                all.sets.dedup();
            }
        }
        all
    }

    fn forget(&mut self, names: &[&'a str], at: u32) {
        for name in names {
            let word = Word::unknown(&format!("${name}"), Some(at));
            self.variables.insert(name, word);
        }
    }

    /// Reads something that may run any number of times.
    fn uncertain(&mut self, node: Node) {
        let what = match node.kind() {
            "for_statement" | "c_style_for_statement" | "while_statement" => "a loop",
            "command_substitution" | "subshell" => "a subshell",
            _ => "a condition",
        };
        let survey = self.survey(node);
        self.forget(&survey.sets, line(node));
        let row = match survey {
            FunctionEffects { writes: true, .. } => Row::Refuse(format!(
                "a write in {what} cannot be read without running it"
            )),
            FunctionEffects { matters: true, .. } => Row::Warn(format!(
                "{what} is left out, with its reads, waits and commands"
            )),
            _ => return,
        };
        self.rows.push((line(node), None, row));
    }

    /// Passes over a statement that the parser does not know, unless it may write.
    fn unparsed(&mut self, node: Node) {
        // It may be the rest of a command on its line.
        let start = node.start_byte() - node.start_position().column;
        let text = self
            .script
            .0
            .get(start..node.end_byte())
            .unwrap_or_default();
        let at = syntax::error_line(node).unwrap_or(0);
        let words = names(text);
        let holds_tool = |word| {
            let value = self.variables.get(word).map_or("", |it| &it.text);
            TOOLS
                .iter()
                .any(|tool| word == *tool || value.contains(tool))
        };
        let writes = |word| self.functions.get(word).is_some_and(|it| it.writes);
        let row = if words.clone().any(|word| holds_tool(word) || writes(word)) {
            Row::Refuse("the syntax here cannot be read, and it may write".into())
        } else {
            Row::Warn("the syntax here cannot be read, and it is left out".into())
        };
        self.rows.push((at, None, row));
        let targets = text
            .split_inclusive('=')
            .filter_map(|part| part.strip_suffix('='));
        let targets =
            targets.filter_map(|it| it.trim_end_matches('+').rsplit([' ', '\n', ';']).next());
        self.forget(&Vec::from_iter(targets), at);
    }

    /// Reads what runs once. Returns whether it succeeds on a board that works.
    fn statement(&mut self, node: Node) -> bool {
        let parts = children(node);
        match (node.kind(), &parts[..]) {
            _ if self.has_exited => {
                if self.survey(node).writes {
                    let cause = "the script has ended, and this is not sent";
                    self.rows.push((line(node), None, Row::Warn(cause.into())));
                }
            }
            (kind, _) if kind != "program" && node.has_error() => {
                self.unparsed(node);
                return false;
            }
            ("compound_statement", _) if self.sets_its_words(node) => {
                self.uncertain(node);
                return false;
            }
            ("list", &[left, right]) => {
                let is_and = node.children(&mut node.walk()).any(|it| it.kind() == "&&");
                if self.statement(left) && is_and {
                    return self.statement(right);
                }
                self.uncertain(right);
                return false;
            }
            ("program" | "compound_statement" | "pipeline" | "redirected_statement", _)
            | ("declaration_command" | "variable_assignments", _) => {
                let results = parts.iter().map(|&part| self.statement(part));
                return results.fold(true, |all, this| all & this);
            }
            ("function_definition", _) => {
                let function = self.survey(node);
                self.functions
                    .insert(self.script.field(node, "name"), function);
            }
            ("variable_assignment", _) => {
                let (name, value) = (
                    self.script.field(node, "name"),
                    node.child_by_field_name("value"),
                );
                let word = value.map(|value| self.word(value)).unwrap_or_default();
                value
                    .into_iter()
                    .for_each(|value| self.substitutions(value));
                if word.unknown.is_some() || self.script.text(node).contains("+=") {
                    self.forget(&[name], line(node))
                } else {
                    drop(self.variables.insert(name, word))
                }
            }
            ("command" | "file_redirect", _) => return self.command(node),
            (kind, _) => {
                self.uncertain(node);
                return kind == "variable_name";
            }
        }
        true
    }

    fn substitutions(&mut self, top: Node) {
        match top.kind() {
            "command_substitution" | "process_substitution" => self.uncertain(top),
            _ => children(top)
                .into_iter()
                .for_each(|it| self.substitutions(it)),
        }
    }

    fn command(&mut self, node: Node) -> bool {
        self.substitutions(node);
        let (bus, rows) =
            (self.effect(node)).unwrap_or_else(|cause| (None, vec![Row::Refuse(cause)]));
        let is_sure = rows.iter().any(|row| !matches!(row, Row::Warn(_)));
        (self.rows).extend(rows.into_iter().map(|row| (line(node), bus.clone(), row)));

        let name = self.words(node).0;
        self.forget(&self.survey(node).sets, line(node));
        self.has_exited |= name == "exit";
        is_sure || HARMLESS.contains(&&*name) || node.kind() != "command"
    }
}

/// Returns a table for each bus.
pub fn read(text: &str) -> Result<Vec<Table>, Note> {
    let tree = syntax::parse(text, tree_sitter_bash::LANGUAGE)?;
    let mut reader = ShellReader {
        script: Spelt(text),
        variables: HashMap::new(),
        functions: HashMap::new(),
        rows: Vec::new(),
        has_exited: false,
        expanded: Cell::new(0),
    };
    reader.statement(tree.root_node());
    if reader.expanded.get() > MAX_EXPANDED {
        return Err(Note(
            0,
            format!("its variables expand to over {} MiB", MAX_EXPANDED >> 20),
        ));
    }

    let mut buses = Vec::new();
    for (line, bus, _) in &reader.rows {
        buses.extend(bus.as_ref().filter(|bus| !buses.contains(bus)));
        if buses.len() > MAX_BUSES {
            return Err(Note(*line, format!("more than {MAX_BUSES} buses")));
        }
    }
    let table = |wanted: Option<&String>| {
        let rows = reader.rows.iter();
        let rows = rows.filter(|(_, bus, _)| {
            bus.is_none() || wanted.is_none_or(|it| Some(it) == bus.as_ref())
        });
        Table {
            name: wanted.map(|bus| format!("bus {bus}")).unwrap_or_default(),
            rows: rows.map(|(line, _, row)| (*line, row.clone())).collect(),
            ..Table::default()
        }
    };
    Ok(match buses[..] {
        [] | [_] => vec![table(None)],
        _ => buses.into_iter().map(Some).map(table).collect(),
    })
}
