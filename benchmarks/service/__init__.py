"""Measures real server processes over loopback."""
