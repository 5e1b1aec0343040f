//! Where two sources of error counts differ.
