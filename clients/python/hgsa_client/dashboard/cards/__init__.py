"""The solves that pages show: their own, stored ones, watched ones and relayed ones."""
