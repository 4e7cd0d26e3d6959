"""Grading (paper 3.1.1): numbers the virtual workpieces by their height in the tree."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.coding.chains import longest_chains, turned


def grades(leader: Ints, arcs: Ints) -> Ints:
    """Each block's workpiece's grade: 1 for a leaf, else one more than its highest predecessor."""
    between = leader[arcs[leader[arcs[:, 0]] != leader[arcs[:, 1]]]]
    return longest_chains(turned(between), np.ones(len(leader), np.int64), 1)[leader]


def serial_numbers(leader: Ints, grade: Ints) -> Ints:
    """Each block's workpiece, numbered from 0 so that a higher grade has a higher number."""
    return np.unique(grade * len(leader) + leader, return_inverse=True)[1]
