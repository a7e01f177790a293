"""Asking the processor for a travel time before it is needed.

A town's table is far larger than the processor's caches, and a look-up that misses them costs
as much as a hundred additions. Announced early, many such look-ups overlap.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ridepool.base.compiling import inlined
from ridepool.simulator.kernels.streets import Streets

CELLS_PER_CACHE_LINE = 16
NODES_PER_VEHICLE = 150


def _prefetch(_typing: Any, table: Any, row: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array = context.make_array(table)(context, builder, arguments[0])
        indices = [
            context.cast(builder, value, kind, types.intp)
            for value, kind in zip(arguments[1:], (row, column), strict=True)
        ]
        cell = cgutils.get_item_pointer(context, builder, table, array, indices[-table.ndim :])
        flag = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # The flags mean: for reading, into every cache level, as data.
        builder.call(
            function, [builder.bitcast(cell, cgutils.voidptr_t), flag(0), flag(3), flag(1)]
        )

    return types.void(table, row, column), generate


# In compiled code, `prefetch(table, row, column)` starts to load that cell. A list is row 0.
prefetch: Any = intrinsic(_prefetch)


@inlined
def read_row(streets: Streets, stop: int, vehicles: int) -> int:
    """Bring all travel times to a stop into the cache, if so many vehicles will need most of them.

    These are real reads, because the processor drops prefetches that come in such numbers. The
    caller must store the result.
    """
    nodes, total = streets.ticks_to.shape[1], 0
    if nodes < NODES_PER_VEHICLE * vehicles:
        for line in range(nodes // CELLS_PER_CACHE_LINE):
            total += streets.ticks_to[stop, line * CELLS_PER_CACHE_LINE]
    return total
