"""What a plan says, in its planner's terms and with no server."""
