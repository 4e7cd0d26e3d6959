"""Watches every replica behind the servers' names, as replicas come and go."""
