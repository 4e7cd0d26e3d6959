"""What the shop has booked, and the work that this leaves."""
