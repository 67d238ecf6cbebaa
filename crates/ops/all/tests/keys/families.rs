pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "",
    required: "{}",
    values: r#"[["height"], 2048, "other"]"#,
};
