"""Ticks, calendars and working time."""
