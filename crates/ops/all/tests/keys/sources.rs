pub(crate) const FACTS: crate::Facts = crate::Facts {
    seeded: "seizure-dtf swadtf select-electrodes nine-nodes noise-sweep plot-noise-levels",
    required: "{}",
    values: "[2, 199, [2, 3]]",
};
