"""A second checker for dlpcf certificates, as spec.md defines them. See docs/replay.md."""
