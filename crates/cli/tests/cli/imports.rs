//! `imports`.
