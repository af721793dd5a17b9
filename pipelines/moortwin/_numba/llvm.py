"""Teaching Numba instructions that it offers no way to ask for. `simd` is written with these."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.misc import VarArg
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, models, register_model

Function = TypeVar("Function", bound=Callable[..., Any])
WIDTH = 8


class _Vector(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes of {element}")


FLOATS, INTEGERS, FLAGS = map(_Vector, (types.float64, types.int64, types.boolean))
_OPERANDS: dict[Any, Any] = {FLOATS: (types.Float, types.Integer), INTEGERS: types.Integer, FLAGS: types.Boolean}
_OF_ELEMENT = {kind.element: kind for kind in (FLOATS, INTEGERS)}


@register_model(_Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(manager[kind.element].get_value_type(), WIDTH))


class Call:
    """One use of an instruction, for which code is being written."""

    def __init__(self, context: Any, builder: Any, form: Any, values: Any) -> None:
        self.context = context
        self.builder = builder
        self.kinds = form.args
        self.values = values
        self.result = form.return_type

    def value(self, place: int, kind: Any) -> Any:
        """An argument as a kind. One number stands for the same in every lane."""
        if isinstance(self.kinds[place], _Vector):
            return self.values[place]
        element = self.context.cast(self.builder, self.values[place], self.kinds[place], getattr(kind, "element", kind))
        return self.joined([element] * WIDTH) if isinstance(kind, _Vector) else element

    def joined(self, elements: list[Any]) -> Any:
        """A vector of single values."""
        vector = ir.VectorType(elements[0].type, WIDTH)(ir.Undefined)
        for lane, element in enumerate(elements):
            vector = self.builder.insert_element(vector, element, ir.IntType(32)(lane))
        return vector

    def llvm(self, name: str, *values: Any, result: Any = None) -> Any:
        """Call one of LLVM's intrinsics, by its name without the types. By default it returns its first argument's."""
        form = ir.FunctionType(result or values[0].type, [value.type for value in values])
        suffix = "".join(character for character in str(form) if character.isalnum())
        # LLVM looks no further than the name's start, and renames the function for its types.
        return self.builder.call(
            cgutils.get_or_insert_function(self.builder.module, form, f"llvm.{name}.{suffix}"), values
        )

    def address(self, offset: Any, highest: Any) -> Any:
        """Of an element of the first argument, a row. With NUMBA_BOUNDSCHECK, `highest()` must be within it."""
        row = self.context.make_array(self.kinds[0])(self.context, self.builder, self.values[0])
        if self.context.enable_boundscheck:
            cgutils.do_boundscheck(self.context, self.builder, highest(), row.nitems)
        return self.builder.gep(row.data, [offset])


def common_kind(*kinds: Any) -> Any:
    """That of the lanes among some operands, if all else are numbers that they can hold."""
    vectors = {kind for kind in kinds if isinstance(kind, _Vector)}
    if len(vectors) != 1:
        return None
    (vector,) = vectors
    allowed = _OPERANDS[vector]
    return vector if all(kind == vector or isinstance(kind, allowed) for kind in kinds) else None


def kind_of_row(row: Any) -> Any:
    """That of the lanes in a contiguous row; None for anything else."""
    is_row = isinstance(row, types.Array) and row.ndim == 1 and row.layout == "C"
    return _OF_ELEMENT.get(row.dtype) if is_row else None


def instruction(result: Callable[..., Any], write: Callable[[Call], Any]) -> Callable[[Function], Function]:
    """Make a function an instruction in kernels. `result` gives its type from the arguments', or None."""

    def define(function: Function) -> Function:
        def lower(context: Any, builder: Any, form: Any, values: Any) -> Any:
            value = write(Call(context, builder, form, values))
            return context.get_dummy_value() if form.return_type == numba.void else value

        class Typing(AbstractTemplate):  # type: ignore[misc]
            key = function

            def generic(self, kinds: Any, _keywords: Any) -> Any:
                kind = result(*kinds)
                return None if kind is None else signature(kind, *kinds)

        infer_global(function, types.Function(Typing))
        if getattr(function, "__module__", "").startswith("moortwin"):
            lower_builtin(function, VarArg(types.Any))(lower)
        else:  # One of Python's own, which keeps its meaning for all else.
            for kinds in ((_Vector,), (_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
                lower_builtin(function, *kinds)(lower)
        return function

    return define
