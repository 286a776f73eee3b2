"""A heap with four children to a node."""

from stacy_neo.search.kernel.layout import WORKSPACE_FULL, Search


def push(s: Search, key: float, item: int) -> None:
    queue, hole = s.queue, s.queue_size
    if hole == s.capacity:
        s.status = WORKSPACE_FULL
        return
    s.queue_size = hole + 1
    while hole > 0:
        parent = (hole - 1) >> 2
        if queue[parent].key <= key:
            break
        queue[hole].key, queue[hole].item = queue[parent].key, queue[parent].item
        hole = parent
    queue[hole].key, queue[hole].item = key, item


def pop(s: Search) -> int:
    queue, size = s.queue, s.queue_size - 1
    s.queue_size = size
    top, key, item = queue[0].item, queue[size].key, queue[size].item
    hole = 0
    while 4 * hole + 1 < size:
        first = 4 * hole + 1
        least, least_key = first, queue[first].key
        for child in range(first + 1, first + 4):
            # The entry just taken off the end is still there, and never moves up.
            other = child if child < size else size
            if queue[other].key < least_key:
                least, least_key = other, queue[other].key
        if key <= least_key:
            break
        queue[hole].key, queue[hole].item = least_key, queue[least].item
        hole = least
    queue[hole].key, queue[hole].item = key, item
    return top
