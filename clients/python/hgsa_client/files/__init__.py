"""From a path to bytes and text, and back."""
