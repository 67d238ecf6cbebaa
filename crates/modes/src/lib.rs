//! Imputation, NMF, MEMD and Hilbert spectra.
