"""An individual's genes, and looking them up in a chromosome."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints


class Genes(NamedTuple):
    chromosome: Ints
    wish: Ints  # each operation's mode, or NONE to leave it to the decoder


def positions(chromosome: Ints) -> Ints:
    """Where each block's gene is."""
    position = np.empty_like(chromosome)
    position[chromosome] = np.arange(len(chromosome))
    return position
