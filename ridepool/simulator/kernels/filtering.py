"""Listing the few entries of a long array that lie in a range, with vector instructions.

The compiler vectorises no loop that writes such a list, so the comparison is spelled out for it.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ridepool.base.compiling import inlined

LANES = 64


def padded(count: int) -> int:
    return -(-count // LANES) * LANES


def _between(_typing: Any, values: Any, first: Any, low: Any, high: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        vector = ir.VectorType(context.get_data_type(values.dtype), LANES)
        start = builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer())

        def repeated(value: Any) -> Any:
            lanes = builder.insert_element(vector(None), value, ir.IntType(32)(0))
            return builder.shuffle_vector(lanes, lanes, ir.VectorType(ir.IntType(32), LANES)(None))

        # Without a sign, a value below `low` wraps round to a large one.
        above = builder.sub(builder.load(start, align=1), repeated(arguments[2]))
        width = repeated(builder.sub(arguments[3], arguments[2]))
        return builder.bitcast(builder.icmp_unsigned("<=", above, width), ir.IntType(LANES))

    return types.int64(values, types.intp, values.dtype, values.dtype), generate


# One bit for each of the `LANES` values from `first` on.
_bits_between: Any = intrinsic(_between)


def _count_ones(_typing: Any, bits: Any) -> Any:
    return bits(bits), lambda _context, builder, _signature, values: builder.ctpop(*values)


# In compiled code, the number of bits that are set.
count_ones: Any = intrinsic(_count_ones)


def _either(_typing: Any, condition: Any, _if_true: Any, _if_false: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(condition, types.int64, types.int64), generate


# In compiled code, `either(condition, a, b)` is `a if condition else b`, but never a branch.
either: Any = intrinsic(_either)


@inlined
def lowest_one(bits: int) -> int:
    return count_ones(~bits & (bits - 1))


@inlined
def list_between(values: np.ndarray, end: int, low: int, high: int, places: np.ndarray) -> int:
    """List the places before `end` whose values are from `low` to `high`; returns how many.

    `values` must be `padded`, and `places` needs room for one more than `end`.
    """
    count = 0
    for first in range(0, end, LANES):
        bits = _bits_between(values, first, low, high)
        while bits:
            place = first + lowest_one(bits)
            places[np.uint64(count)] = place
            count += place < end
            bits &= bits - 1
    return count
