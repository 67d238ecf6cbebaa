pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "pair-periods select-features mlp",
    required: r#"{"column-means": {"columns": ["auc"], "by": "model"}}"#,
    values: r#"[[0.4, 0.3, 0.3], "ictal", [0.25]]"#,
};
