"""What the command says, and how that reaches the terminal."""
