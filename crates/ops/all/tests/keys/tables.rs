pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "",
    required: "{}",
    values: r#"["windows-1251", {"onset": "x"}, {"0": "wake"}]"#,
};
