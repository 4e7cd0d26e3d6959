"""What every call has: a slot, a deadline, a record and a status."""
