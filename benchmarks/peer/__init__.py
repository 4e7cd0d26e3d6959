"""The peer: OR-Tools CP-SAT, with a general model of the same rules.

It runs in an environment of its own, so nothing in this folder imports hgsa.
"""
