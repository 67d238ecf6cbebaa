pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "",
    required: "{}",
    values: r#"[{"G": 8}, [["A1", "A2"]]]"#,
};
