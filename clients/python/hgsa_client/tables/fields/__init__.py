"""The second stage: columns become fields, and their cells ids, times and lists."""
