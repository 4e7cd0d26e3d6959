"""The flags that commands share. Each group is a dataclass that can act on its values."""
