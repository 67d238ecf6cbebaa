//! A simulated cohort, streamed as raw EEG.
