"""Who may call: TLS and bearer tokens, both read from files."""
