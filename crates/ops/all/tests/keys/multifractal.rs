pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "fbm sigmoid-sweep tsne",
    required: r#"{"stored-effects": {"channels": {"A": ["any"]}}}"#,
    values: r#"[1, 2048, [512, 2048], [8, 64], ["sd"], ["a", "b"], [["a", "b"]], [1, 2, 3, 4, 5, 6],
        {"a": ["1s", "2s"]}, {"1": "wake"}, {"B": ["any"]}, [{"keep_every": [3]}]]"#,
};
