"""What the decoder works with while it builds one plan."""

from typing import NamedTuple

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan
from hgsa_solver.decoding.timetable import Timetable
from hgsa_solver.kernels.jit import Record, record

CHANGEOVER_WEIGHT = 2.0  # how dear added changeover time is, against finishing early
JOINING_SAVES = 0.25  # the share of a furnace's price, in a load that runs anyway

POLICY = record(
    probes="i8",  # the work done
    patience="i8",  # misses after which half of what is left to try is skipped
    decoder="i8",  # the address of `place_genes`
)


class Placer(NamedTuple):
    policy: Record
    plan: Plan
    timetable: Timetable
    wish: Ints  # each operation's mode, or NONE to take the best that is free
    not_before: Ints
    price: Floats  # of a tick of each machine, against finishing a tick sooner
    least_end: Ints  # to which a longest wait has pushed each member
    wished_crew: Ints  # for the mode that is wished for, with NONE wherever anyone will do
    crew: Ints  # of the mode that is being tried
