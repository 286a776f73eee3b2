"""The `stacy` command."""
