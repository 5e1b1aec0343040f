//! `captures`.
