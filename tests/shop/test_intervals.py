from random import Random

from hgsa_shop.model.time.intervals import common, meeting, merged, outside, total


def ticks_in(spans):
    return [tick for start, end in spans for tick in range(start, end)]


def test_spans_answer_as_sets_of_ticks_do():
    rng = Random(1)
    for _ in range(2000):
        drawn = [(start, start + rng.randint(-1, 5)) for start in rng.choices(range(20), k=5)]
        spans, first, last = merged(drawn), rng.randint(-2, 22), rng.randint(-2, 22)
        taken, asked = set(ticks_in(drawn)), set(range(first, last))
        free = outside(spans, first, last)
        assert ticks_in(spans) == sorted(taken)
        assert total(spans) == len(taken)
        assert all(start < end and end not in taken for start, end in spans)
        assert ticks_in(free) == sorted(asked - taken)
        assert free == merged(free)
        assert ticks_in(common([(first, last)], spans)) == sorted(asked & taken)
        assert meeting(spans, first, last) == [it for it in spans if asked & {*range(*it)}]
