"""What a steady plan costs: after one short stop, and over a simulated week."""
