//! From the readings of an ageing test to a lifetime.
