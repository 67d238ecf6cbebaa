//! Filters, cleaning and band power.
