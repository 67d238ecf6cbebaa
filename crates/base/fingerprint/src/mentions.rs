//! Finds what an item's tokens refer to, without knowing any types.

use std::io;

use crate::index::Mentions;
use crate::tokens::{Token, normalised, written};

/// The words that are followed by the name of a new item.
const DEFINERS: [&str; 9] = [
    "struct", "enum", "union", "trait", "type", "fn", "const", "static", "mod",
];

/// What was found in one item's tokens.
#[derive(Default)]
pub(crate) struct Scan {
    pub(crate) mentions: Mentions,
    /// The names that the tokens define, if they are a macro's.
    pub(crate) defined: Vec<String>,
    /// The name and path of everything that a `use` inside the item imports.
    pub(crate) imports: Vec<(String, String)>,
    /// The content of each file that the item includes.
    pub(crate) included: Vec<String>,
    /// The types that it holds impls for.
    targets: Vec<String>,
}

/// Reads a file that an item includes, given the path as it is written there.
pub(crate) type Include<'a> = &'a dyn Fn(&str) -> io::Result<String>;

impl Scan {
    pub(crate) fn of(tokens: &[Token], include: Include<'_>) -> io::Result<Self> {
        let mut scan = Self::default();
        scan.visit(tokens, false, include)?;
        scan.mentions.implements = scan.targets.iter().any(|name| !scan.defined.contains(name));
        Ok(scan)
    }

    fn visit(
        &mut self,
        tokens: &[Token],
        in_attribute: bool,
        include: Include<'_>,
    ) -> io::Result<()> {
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let follows = |text| at > 0 && tokens[at - 1].is(text);
            let mut next = at + 1;
            match token {
                Token::Group(_, inner) => {
                    self.visit(inner, in_attribute || follows("#"), include)?
                }
                // As in `#[serde(try_from = "Type")]` and `#[serde(with = "module")]`.
                Token::Literal(text) if in_attribute => {
                    if let Ok(stream) = text.trim_matches('"').parse() {
                        let tokens = normalised(stream);
                        self.visit(&tokens, false, include)?;
                        if tokens
                            .iter()
                            .all(|token| token.word().is_some() || token.is("::"))
                        {
                            let path = written(&tokens).replace(' ', "");
                            add(&mut self.mentions.paths, &format!("{path}*"));
                        }
                    }
                }
                Token::Literal(text) => {
                    captured(text).for_each(|name| add(&mut self.mentions.paths, name))
                }
                Token::Mark(_) => {}
                Token::Word(word) if follows(".") && !(at > 1 && tokens[at - 2].is(".")) => {
                    let is_call =
                        |next: &Token| matches!(next, Token::Group('(', _)) || next.is("::");
                    if tokens.get(next).is_some_and(is_call) {
                        add(&mut self.mentions.members, word);
                    }
                }
                Token::Word(word) => {
                    self.keyword(word, &tokens[..at], &tokens[next..]);
                    let mut segments = vec![word.as_str()];
                    while let [colons, Token::Word(segment), ..] = &tokens[next..]
                        && colons.is("::")
                    {
                        segments.push(segment);
                        next += 2;
                    }
                    for member in &segments[usize::from(!follows("::"))..] {
                        add(&mut self.mentions.members, member);
                    }
                    let mut path = segments.join("::");
                    if let [bang, Token::Group(_, arguments), ..] = &tokens[next..]
                        && bang.is("!")
                    {
                        self.built_in_macro(segments[segments.len() - 1], arguments, include)?;
                        // `if !(…)` looks the same, but a keyword names no macro.
                        path.push('!');
                    }
                    add(&mut self.mentions.paths, &path);
                }
            }
            at = next;
        }
        Ok(())
    }

    /// Notes the definition, the import or the impl that `word` begins.
    fn keyword(&mut self, word: &str, before: &[Token], after: &[Token]) {
        if DEFINERS.contains(&word) {
            let name = after
                .iter()
                .find(|token| !token.is("$") && !token.is("mut"));
            self.defined
                .extend(name.and_then(Token::word).map(String::from));
        }
        if word == "use" && !after.first().is_some_and(|next| next.is("<")) {
            let end = after.iter().position(|token| token.is(";"));
            self.imports
                .extend(imported(&after[..end.unwrap_or(0)], &[]));
        }
        // After other punctuation, `impl` begins a type, as in `f: impl Fn()`.
        let begins_item = before.last().is_none_or(|last| {
            matches!(last, Token::Group(..))
                || [";", "*", "+", "=>", "unsafe"].iter().any(|t| last.is(t))
        });
        if word == "impl" && begins_item {
            let is_end = |token: &Token| matches!(token, Token::Group('{', _)) || token.is("where");
            if let Some(end) = after.iter().position(is_end) {
                self.targets.push(target(&after[..end]).into());
            }
        }
    }

    fn built_in_macro(
        &mut self,
        name: &str,
        arguments: &[Token],
        include: Include<'_>,
    ) -> io::Result<()> {
        match (name, arguments) {
            ("include_str" | "include_bytes", [Token::Literal(path)]) => {
                self.included.push(include(path.trim_matches('"'))?);
            }
            ("include", [Token::Literal(path)]) => {
                let stream = include(path.trim_matches('"'))?.parse();
                let tokens = normalised(
                    stream.map_err(|_| io::Error::other(format!("{path} is not Rust")))?,
                );
                self.included.push(written(&tokens));
                self.visit(&tokens, false, include)?;
            }
            ("include" | "include_str" | "include_bytes" | "env" | "option_env", _) => {
                self.mentions.opaque = true;
            }
            _ => {}
        }
        Ok(())
    }
}

/// The name and the path of each import in a `use` tree, without `use` and `;`.
pub(crate) fn imported(tree: &[Token], prefix: &[&str]) -> Vec<(String, String)> {
    let mut path = prefix.to_vec();
    for (at, token) in tree.iter().enumerate() {
        match token {
            Token::Group(_, inner) => {
                let branches = inner.split(|token| token.is(","));
                let branches = branches.filter(|branch| !branch.is_empty());
                return branches
                    .flat_map(|branch| imported(branch, &path))
                    .collect();
            }
            _ if token.is("*") => return vec![("*".into(), path.join("::"))],
            _ if token.is("as") => {
                let name = tree.get(at + 1).and_then(Token::word).unwrap_or("_");
                return vec![(name.into(), path.join("::"))];
            }
            Token::Word(word) if word != "self" || path.is_empty() => path.push(word),
            _ => {}
        }
    }
    Vec::from_iter(path.last().map(|name| ((*name).into(), path.join("::"))))
}

/// The name of the type in an impl's header, which is given without `impl`.
fn target(header: &[Token]) -> &str {
    let (mut depth, mut name) = (0, "");
    for token in header {
        depth += i32::from(token.is("<")) - i32::from(token.is(">"));
        match token {
            Token::Word(word) if depth == 0 => name = word,
            Token::Group(..) if depth == 0 => name = "",
            _ => {}
        }
    }
    name
}

/// The names that a format string could capture, as in `{LIMIT}` and `{x:WIDTH$}`.
fn captured(literal: &str) -> impl Iterator<Item = &str> {
    let holes = literal.split('{').skip(1);
    let holes = holes.filter_map(|tail| Some(tail.split_once('}')?.0));
    let words = holes.flat_map(|hole| hole.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let names = words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()));
    names.filter(|name| !name.is_empty())
}

fn add(list: &mut Vec<String>, name: &str) {
    if !list.iter().any(|known| known == name) {
        list.push(name.into());
    }
}
