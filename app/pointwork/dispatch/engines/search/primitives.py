"""A heap and random numbers that work alike when interpreted and when compiled."""

from pointwork.dispatch.engines.search.state import State

_MODULUS = 2**31 - 1


def chance(s: State) -> float:
    """Between 0 and 1, by the generator of Park and Miller."""
    control = s.control[0]
    control.random = control.random * 48271 % _MODULUS
    return control.random / _MODULUS


def heap_push(s: State, number: int, key: float) -> None:
    heap, control = s.heap, s.control[0]
    i = control.heap
    control.heap = i + 1
    while i > 0:
        parent = heap[(i - 1) >> 1]
        if parent.value <= key:
            break
        heap[i].number, heap[i].value = parent.number, parent.value
        i = (i - 1) >> 1
    heap[i].number, heap[i].value = number, key


def heap_pop(s: State) -> int:
    heap, control = s.heap, s.control[0]
    top, size = heap[0].number, control.heap - 1
    control.heap = size
    number, key = heap[size].number, heap[size].value
    i, j = 0, 1
    while j < size:
        if j + 1 < size and heap[j + 1].value < heap[j].value:
            j += 1
        if heap[j].value >= key:
            break
        heap[i].number, heap[i].value = heap[j].number, heap[j].value
        i, j = j, 2 * j + 1
    heap[i].number, heap[i].value = number, key
    return top
