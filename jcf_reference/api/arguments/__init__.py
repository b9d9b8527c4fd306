"""Check what the user passed, and convert it: to doubles in `numbers`, or in `rational` exactly."""
