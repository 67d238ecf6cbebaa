pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "normalise eemd ceemdan na-memd noise-overlap denoise onset-test order-test mantel bridge-seizures \
             mardia circular-regression circular-test phase-preference cycle-power cycle-series auc-over-time command",
    required: r#"{"command": {"run": ["cargo"], "outputs": {"x": "table"}, "version": []}, "lasso": {"response": "y"}, "summarise": {"columns": [{"name": "y", "from": "any.y"}]}}"#,
    values: r#"[{"y": "series"}, ["any"], ["cargo", "-V"]]"#,
};
