"""`Watch`. A solve keeps its newest state, and each watcher reads that at its own pace."""
