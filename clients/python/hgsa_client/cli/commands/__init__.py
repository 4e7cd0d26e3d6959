"""The subcommands of `hgsa`, one to a module."""
