//! Certificates of dlpcf as hashed s-expressions.

pub mod text;
