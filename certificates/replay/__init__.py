"""A second checker for dlpcf certificates, written from spec.md. See docs/replay.md."""
