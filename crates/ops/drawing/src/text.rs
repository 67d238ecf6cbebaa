//! How figures write numbers and names.

use epicycle_plot::format_number;

/// A p-value as it is printed in a figure.
pub fn p_text(p: f64) -> String {
    format!("p = {}", two_digits(p))
}

/// A number with two significant digits.
pub fn two_digits(value: f64) -> String {
    format_number(format!("{value:.1e}").parse().unwrap_or(value))
}

/// A number with two decimals, for scores of about 1 such as R² and correlations.
pub fn two_decimals(value: f64) -> String {
    match format!("{value:.2}") {
        _ if !value.is_finite() => format_number(value),
        text if text == "-0.00" => "0.00".into(),
        text => text.replace('-', "−"),
    }
}

/// Turns a column's name into the start of a title or label. Words get a capital letter, and
/// symbols keep their case.
pub fn heading(name: &str) -> String {
    let mut text = name.replace('_', " ");
    let word = text.split(' ').next().unwrap_or_default();
    if word.len() > 2
        && word
            .bytes()
            .all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
    {
        text[..1].make_ascii_uppercase();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_have_a_true_minus_sign_but_not_at_zero() {
        assert_eq!(
            [-0.456, -0.001, f64::NAN].map(two_decimals),
            ["−0.46", "0.00", "n/a"]
        );
    }

    #[test]
    fn words_get_a_capital_and_symbols_do_not() {
        assert_eq!(
            ["line_length", "p", "µV", "swADTF", ""].map(heading),
            ["Line length", "p", "µV", "swADTF", ""]
        );
    }
}
