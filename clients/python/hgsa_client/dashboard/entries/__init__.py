"""What a planner enters in a card's form, and what that does to the problem."""
