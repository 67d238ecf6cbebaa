//! Tokens without docs, lint attributes, and the punctuation that formatting adds.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// Attributes that cannot change what code computes.
const INERT: [&str; 8] = [
    "doc",
    "allow",
    "expect",
    "warn",
    "deny",
    "must_use",
    "deprecated",
    "rustfmt",
];

/// After these words, `(a,)` is a tuple and not the arguments of a call.
const BEFORE_TUPLE: [&str; 10] = [
    "let", "in", "return", "break", "match", "if", "for", "mut", "as", "while",
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Word(String),
    Literal(String),
    /// One character, or one of `::`, `=>` and `->`.
    Mark(String),
    /// The opening bracket, and what stands between it and the closing one.
    Group(char, Vec<Token>),
}

impl Token {
    /// Whether it is this word or this punctuation.
    pub(crate) fn is(&self, text: &str) -> bool {
        matches!(self, Self::Word(own) | Self::Mark(own) if own == text)
    }

    pub(crate) fn word(&self) -> Option<&str> {
        match self {
            Self::Word(word) => Some(word),
            _ => None,
        }
    }
}

/// The same tokens for all ways of documenting and formatting the same code.
pub(crate) fn normalised(stream: TokenStream) -> Vec<Token> {
    tidy(convert(stream))
}

/// The tokens as text, which differs whenever they do.
pub(crate) fn written(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        match token {
            Token::Word(own) | Token::Literal(own) | Token::Mark(own) => text += own,
            Token::Group(open, inner) => {
                text.push(*open);
                text += &written(inner);
                text.push(match open {
                    '(' => ')',
                    '[' => ']',
                    _ => '}',
                });
            }
        }
        text.push(' ');
    }
    text
}

fn convert(stream: TokenStream) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut is_joined = false;
    for tree in stream {
        let was_joined = std::mem::take(&mut is_joined);
        match tree {
            TokenTree::Ident(word) => tokens.push(Token::Word(word.to_string())),
            TokenTree::Literal(literal) => tokens.push(Token::Literal(literal.to_string())),
            TokenTree::Punct(mark) => {
                is_joined = mark.spacing() == Spacing::Joint;
                match (tokens.last_mut(), mark.as_char()) {
                    (Some(Token::Mark(last)), next)
                        if was_joined
                            && matches!((last.as_str(), next), (":", ':') | ("=" | "-", '>')) =>
                    {
                        last.push(next);
                    }
                    (_, next) => tokens.push(Token::Mark(next.into())),
                }
            }
            TokenTree::Group(group) => {
                let open = match group.delimiter() {
                    Delimiter::Brace => '{',
                    Delimiter::Bracket => '[',
                    Delimiter::Parenthesis | Delimiter::None => '(',
                };
                let inner = convert(group.stream());
                let is_inert = open == '['
                    && (inner.first()).is_some_and(|name| INERT.iter().any(|word| name.is(word)));
                match &tokens[..] {
                    [rest @ .., hash, bang] if is_inert && hash.is("#") && bang.is("!") => {
                        tokens.truncate(rest.len());
                    }
                    [rest @ .., hash] if is_inert && hash.is("#") => tokens.truncate(rest.len()),
                    _ => tokens.push(Token::Group(open, inner)),
                }
            }
        }
    }
    tokens
}

/// Undoes what rustfmt does when a line grows: trailing commas, and braces around
/// the single expression of a closure or a match arm.
fn tidy(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept: Vec<Token> = Vec::new();
    let mut in_where = false;
    let mut rest = tokens.into_iter().peekable();
    while let Some(token) = rest.next() {
        in_where |= token.is("where");
        let ends_where = in_where && (token.is(";") || matches!(token, Token::Group('{', _)));
        in_where &= !ends_where;
        if ends_where || token.is(">") {
            kept.pop_if(|last| last.is(","));
        }
        let Token::Group(open, inner) = token else {
            kept.push(token);
            continue;
        };
        let mut inner = tidy(inner);
        let follows = |text| kept.last().is_some_and(|last| last.is(text));
        let is_call = match kept.last() {
            Some(Token::Word(word)) => !BEFORE_TUPLE.contains(&word.as_str()),
            Some(last) => matches!(last, Token::Group('(', _)) || last.is("!") || last.is(">"),
            None => false,
        };
        if open != '(' || is_call || inner.iter().filter(|token| token.is(",")).count() > 1 {
            inner.pop_if(|last| last.is(","));
        }
        let is_arm = open == '{' && follows("=>");
        let ends_here = rest.peek().is_none_or(|next| next.is(",") || next.is(";"));
        let is_closure = open == '{' && follows("|") && ends_here;
        let jumps = |first: &Token| ["return", "break", "continue"].iter().any(|w| first.is(w));
        if open == '{' && inner.first().is_some_and(jumps) {
            inner.pop_if(|last| last.is(";"));
        }
        if (is_arm || is_closure) && !inner.is_empty() && !inner.iter().any(|token| token.is(";")) {
            kept.extend(inner);
        } else {
            kept.push(Token::Group(open, inner));
        }
        if is_arm {
            kept.push(
                rest.next_if(|next| next.is(","))
                    .unwrap_or(Token::Mark(",".into())),
            );
        }
    }
    kept
}
