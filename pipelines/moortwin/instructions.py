"""Two instructions for kernels that Numba offers no way to ask for."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from moortwin.arrays import Floats
from moortwin.compiled import inlined

ROW_LENGTH = 16


def _fused(builder: Any, first: Any, second: Any, added: Any, suffix: str) -> Any:
    form = ir.FunctionType(first.type, [first.type] * 3)
    return builder.call(builder.module.declare_intrinsic(f"llvm.fmuladd.{suffix}", (), form), [first, second, added])


@intrinsic  # type: ignore[untyped-decorator]
def _multiply_add(_context: Any, first: Any, second: Any, added: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _fused(builder, arguments[0], arguments[1], arguments[2], "f64")

    return numba.float64(numba.float64, numba.float64, numba.float64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _add_to_row(_context: Any, row: Any, factor: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), ROW_LENGTH)
        arrays = (context.make_array(signature.args[place])(context, builder, arguments[place]) for place in (0, 2))
        target, source = (builder.bitcast(array.data, vector.as_pointer()) for array in arrays)
        factors = vector(ir.Undefined)
        for lane in range(ROW_LENGTH):
            factors = builder.insert_element(factors, arguments[1], ir.IntType(32)(lane))
        loaded = builder.load(source, align=8), builder.load(target, align=8)
        builder.store(_fused(builder, factors, loaded[0], loaded[1], f"v{ROW_LENGTH}f64"), target, align=8)

    is_sound = all(array.layout == "C" and array.dtype == numba.float64 for array in (row, other))
    return (numba.void(row, numba.float64, other), generate) if is_sound else None


@inlined
def multiply_add(first: float, second: float, added: float) -> float:
    """In one instruction where the processor has it. Unlike fast-math, this fuses the same steps in every loop."""
    return float(_multiply_add(first, second, added))


@inlined
def add_to_row(row: Floats, factor: float, other: Floats) -> None:
    """`row += factor * other` for rows of exactly `ROW_LENGTH`. So short a loop would be unrolled, not vectorised."""
    _add_to_row(row, factor, other)
