"""How late an order would be with the shop to itself: a bound, and a plan that achieves it."""
