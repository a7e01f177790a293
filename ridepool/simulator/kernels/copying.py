"""Copying records in one go. numba would copy each of their bytes on its own."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _copy_records(_typing: Any, source: Any, target: Any) -> Any:
    if not (source.layout == target.layout == "C" and source.dtype == target.dtype):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start, end = (
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args, arguments, strict=True)
        )
        if context.enable_boundscheck:
            with builder.if_then(builder.icmp_signed(">", start.nitems, end.nitems)):
                context.call_conv.return_user_exc(builder, IndexError, ("too many records",))
        cgutils.raw_memmove(builder, end.data, start.data, start.nitems, start.itemsize)
        return context.get_dummy_value()

    return types.none(source, target), generate


# In compiled code, it copies all of one row to the start of another, which may overlap it.
copy_records: Any = intrinsic(_copy_records)
