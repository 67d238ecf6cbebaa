pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "",
    required: "{}",
    values: "[]",
};
