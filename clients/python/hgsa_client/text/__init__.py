"""Words and names as a person reads them, or pastes them."""
