//! Certificates of dlpcf as hashed s-expressions.
