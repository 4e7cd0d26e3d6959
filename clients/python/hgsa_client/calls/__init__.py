"""What the sync and asyncio clients share. It decides everything and does no I/O on a call."""
