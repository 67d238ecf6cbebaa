//! Building URLs, and showing them to the user.

/// Escapes `text` for a URL, except for the characters that are `kept`.
pub fn percent_encoded(text: &str, kept: impl Fn(char) -> bool) -> String {
    let encode = |c: char| match c.to_string() {
        plain if kept(c) => plain,
        other => other.bytes().map(|byte| format!("%{byte:02X}")).collect(),
    };
    text.chars().map(encode).collect()
}

/// A URL without its password and query, which may be a token. Other text stays as it is.
pub fn without_secrets(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else {
        return url.into();
    };
    let rest = rest.split('?').next().unwrap_or_default();
    let host = rest.split('/').next().unwrap_or_default();
    format!(
        "{scheme}://{}",
        &rest[host.rfind('@').map_or(0, |at| at + 1)..]
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_is_shown_without_its_secrets_and_built_without_the_syntax_of_a_name() {
        let url = "https://jo:se#cret@example.org/a@b.mat?token=1";
        assert_eq!(without_secrets(url), "https://example.org/a@b.mat");
        assert_eq!(
            percent_encoded("a/é b", |c| c.is_ascii_alphabetic()),
            "a%2F%C3%A9%20b"
        );
    }
}
