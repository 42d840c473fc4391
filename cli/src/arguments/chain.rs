//! Cuts a command line into its commands, as ROBOT does: `[OPTIONS] merge … reason … convert …`.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::builder::Resettable;
use clap::error::ErrorKind;
use clap::{Arg, CommandFactory, FromArgMatches, Subcommand};

use super::explain::selection;
use super::{Arguments, Command, Step};

/// The commands that may end a chain of steps.
const ENDINGS: [&str; 2] = ["explain", "edges"];

/// ROBOT's commands that are no steps here.
const LACKING: [&str; 19] = [
    "collapse",
    "diff",
    "expand",
    "export",
    "export-prefixes",
    "extract",
    "filter",
    "measure",
    "mirror",
    "python",
    "query",
    "remove",
    "rename",
    "repair",
    "report",
    "template",
    "unmerge",
    "validate-profile",
    "verify",
];

/// All of the commands, or the first fault in any of them.
pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Vec<Command>, clap::Error> {
    let mut words = words.into_iter();
    let (program, words) = (words.next().unwrap_or_default(), Vec::from_iter(words));
    let mut grammar = Arguments::command();
    grammar.build();
    let (leading, mut rest) = leading_options(&grammar, &words);
    let mut commands = Vec::new();
    while commands.is_empty() || !rest.is_empty() {
        let is_first = commands.is_empty();
        let name = rest.first().and_then(|word| word.to_str()).unwrap_or_default();
        let other = grammar.find_subcommand(name);
        if is_lacking(name) && (other.is_none() || !is_first) {
            let message = format!("Eland has no step `{name}`; run that one with ROBOT\n");
            return Err(clap::Error::raw(ErrorKind::InvalidSubcommand, message));
        }
        let (segment, after) =
            rest.split_at(other.map_or(rest.len(), |command| length(command, rest, is_first)));
        let mut line = vec![program.clone()];
        line.extend(segment.iter().take(1).chain(&leading).cloned());
        line.extend(respelled(name, segment.get(1..).unwrap_or_default()));
        let mut parser = Arguments::command();
        if !is_first {
            let is_optional = |inputs: Arg| inputs.required_unless_present(Resettable::Reset);
            parser = parser.mut_subcommand(name, |command| command.mut_arg("inputs", is_optional));
        }
        commands.push(Arguments::from_arg_matches(&parser.try_get_matches_from(line)?)?.command);
        rest = after;
    }
    Ok(commands)
}

fn is_lacking(word: &str) -> bool {
    LACKING.contains(&word) || word.starts_with("odk:")
}

/// The options before the first command, which count for every command, and the rest of the line.
fn leading_options<'w>(
    grammar: &clap::Command,
    words: &'w [OsString],
) -> (Vec<OsString>, &'w [OsString]) {
    let (mut leading, mut rest) = (Vec::new(), words);
    let shared = grammar.find_subcommand("convert");
    while let Some(word) =
        rest.first().filter(|word| !["-h", "--help"].contains(&&*word.to_string_lossy()))
    {
        let Some((flag, values)) = shared.and_then(|shared| option(shared, word)) else { break };
        // Some steps have a `-p` of their own.
        leading.push(if word == "-p" && flag.get_id() == "prefix" {
            "--prefix".into()
        } else {
            word.clone()
        });
        let end = rest.len().min(1 + values);
        leading.extend_from_slice(&rest[1..end]);
        rest = &rest[end..];
    }
    (leading, rest)
}

/// The option that a word is, or that ends a bundle such as `-qo`, and how many words it needs.
fn option<'c>(command: &'c clap::Command, word: &OsStr) -> Option<(&'c Arg, usize)> {
    let word = word.to_str()?;
    let needs = |flag: &Arg| flag.get_num_args().map_or(0, |range| range.min_values());
    if let Some(long) = word.strip_prefix("--") {
        let (name, value) =
            long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
        let is_named = |flag: &&Arg| {
            flag.get_long_and_visible_aliases().is_some_and(|all| all.contains(&name))
        };
        let flag = command.get_arguments().find(is_named)?;
        return Some((flag, needs(flag).saturating_sub(usize::from(value.is_some()))));
    }
    let mut letters = word.strip_prefix('-')?.chars().peekable();
    loop {
        let letter = letters.next()?;
        let flag = command.get_arguments().find(|flag| flag.get_short() == Some(letter))?;
        let is_last = letters.peek().is_none();
        if is_last || flag.get_action().takes_values() {
            return Some((flag, needs(flag).saturating_sub(usize::from(!is_last))));
        }
    }
}

/// How many of the words belong to the command that they start with.
fn length(command: &clap::Command, words: &[OsString], is_first: bool) -> usize {
    let mut at = 1;
    while let Some(word) = words.get(at).filter(|_| Step::has_subcommand(command.get_name())) {
        let text = word.to_str().unwrap_or_default();
        let is_command = Step::has_subcommand(text) || ENDINGS.contains(&text) || is_lacking(text);
        // `reason` took files of any name before it could be chained.
        let is_input = is_first && command.get_name() == "reason" && Path::new(word).is_file();
        match text {
            "--" => break,
            _ if is_command && !is_input => return at,
            _ => at += 1 + option(command, word).map_or(0, |(_, values)| values),
        }
    }
    words.len()
}

/// Two options of other tools take a value where Eland's of the same name may be followed by an input.
fn respelled(command: &str, words: &[OsString]) -> Vec<OsString> {
    let (mut respelled, mut words) = (Vec::new(), words.iter().peekable());
    while let Some(word) = words.next() {
        let next =
            words.peek().and_then(|next| next.to_str()).filter(|next| !Path::new(next).is_file());
        match (command, word.to_str().unwrap_or_default(), next) {
            ("explain", "-u" | "--unsatisfiable", Some(which)) if selection(which).is_ok() => {
                respelled.push(format!("--unsatisfiable={which}").into());
                words.next();
            }
            ("edges", "--verbose", Some(value @ ("true" | "false"))) => {
                respelled.extend((value == "true").then(|| word.clone()));
                words.next();
            }
            _ => respelled.push(word.clone()),
        }
    }
    respelled
}
