"""A binary heap of (key, item), smallest key first, in an array whose size the caller keeps."""

import numpy as np

from hgsa_solver.kernels.jit import Records, record, subkernel

_ENTRY = record(key="i8", item="i8")


def new_heap(capacity: int) -> Records:
    return np.empty(capacity + 1, _ENTRY)


@subkernel
def push(heap: Records, size: int, key: int, item: int) -> int:
    """Add an item, and return the new size."""
    hole = size
    while hole > 0 and heap[(hole - 1) >> 1].key > key:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole].key = key
    heap[hole].item = item
    return size + 1


@subkernel
def pop(heap: Records, size: int) -> int:
    """Remove `heap[0]`, and return the new size."""
    size -= 1
    hole, child = 0, 1
    while child < size:
        if child + 1 < size and heap[child + 1].key < heap[child].key:
            child += 1
        if heap[child].key >= heap[size].key:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = heap[size]
    return size
