"""The `exactfacet` command, one module a subcommand."""
