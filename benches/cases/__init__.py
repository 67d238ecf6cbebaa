"""Each file here lists its CASES."""
