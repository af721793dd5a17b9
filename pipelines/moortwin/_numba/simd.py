# mypy: disable-error-code="empty-body"
"""Eight numbers side by side, for kernels whose loops the compiler would vectorise badly or not at all.

Lanes take + - * /, comparisons, abs, math.sqrt and math.pow, with each other or with single numbers; masks take
& | ~. Each lane gets the bits that it would get alone. All but `multiply_add` work only in compiled code.
"""

import math
import operator
from typing import Any

from llvmlite import ir
from numba.core import types

from moortwin._numba.compiled import inlined
from moortwin._numba.llvm import FLAGS, FLOATS, INTEGERS, Call, common_kind, instruction, kind_of_row
from moortwin._numba.llvm import WIDTH as WIDTH
from moortwin._util.arrays import Floats, Integers

Lanes = Any
"""`WIDTH` floats, or as many integers."""
Mask = Any
"""`WIDTH` flags."""

_INDEX, _SHORT, _BYTE = ir.IntType(64), ir.IntType(32), ir.IntType(WIDTH)
_PLACES = ir.VectorType(_INDEX, WIDTH)(list(range(WIDTH)))
_FLOATS = ir.VectorType(ir.DoubleType(), WIDTH)


def _only(*allowed: Any, result: Any = None) -> Any:
    return lambda *kinds: (result or common_kind(*kinds)) if common_kind(*kinds) in allowed else None


def _operands(call: Call) -> list[Any]:
    kind = common_kind(*call.kinds) or types.float64
    return [call.value(place, kind) for place in range(len(call.kinds))]


def _operator(functions: tuple[Any, ...], methods: dict[Any, str]) -> None:
    def write(call: Call) -> Any:
        return getattr(call.builder, methods[common_kind(*call.kinds)])(*_operands(call))

    for function in functions:
        instruction(_only(*methods), write)(function)


def _comparison(function: Any, sign: str) -> None:
    def write(call: Call) -> Any:
        of_floats = call.builder.fcmp_unordered if sign == "!=" else call.builder.fcmp_ordered
        return (of_floats if FLOATS in call.kinds else call.builder.icmp_signed)(sign, *_operands(call))

    instruction(_only(FLOATS, INTEGERS, result=FLAGS), write)(function)


_operator((operator.add, operator.iadd), {FLOATS: "fadd", INTEGERS: "add"})
_operator((operator.sub, operator.isub), {FLOATS: "fsub", INTEGERS: "sub"})
_operator((operator.mul, operator.imul), {FLOATS: "fmul"})
_operator((operator.truediv,), {FLOATS: "fdiv"})
_operator((operator.neg,), {FLOATS: "fneg"})
_operator((operator.and_, operator.iand), {FLAGS: "and_"})
_operator((operator.or_, operator.ior), {FLAGS: "or_"})
_operator((operator.invert,), {FLAGS: "not_"})
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _comparison(getattr(operator, _name), _sign)
instruction(_only(FLOATS), lambda call: call.llvm("fabs", *call.values))(abs)
instruction(_only(FLOATS), lambda call: call.llvm("sqrt", *call.values))(math.sqrt)
instruction(_only(FLOATS), lambda call: call.llvm("pow", *_operands(call)))(math.pow)


def _bits(call: Call, mask: Any) -> Any:
    return call.builder.zext(call.builder.bitcast(mask, _BYTE), _INDEX)


def _vector_address(call: Call, mask: Any) -> Any:
    builder = call.builder
    start = call.value(1, types.int64)

    def highest() -> Any:
        last = builder.sub(_INDEX(63), builder.ctlz(_bits(call, mask), ir.IntType(1)(0)))
        return builder.select(builder.icmp_signed("<", last, _INDEX(0)), _INDEX(0), builder.add(start, last))

    vector = call.context.get_value_type(kind_of_row(call.kinds[0]))
    return builder.bitcast(call.address(start, highest), vector.as_pointer())


def _load(call: Call) -> Any:
    mask = call.values[2]
    vector = call.context.get_value_type(kind_of_row(call.kinds[0]))
    return call.llvm("masked.load", _vector_address(call, mask), _SHORT(8), mask, vector(None), result=vector)


def _store(call: Call) -> Any:
    values = call.value(2, kind_of_row(call.kinds[0]))
    mask = call.values[3]
    return call.llvm("masked.store", values, _vector_address(call, mask), _SHORT(8), mask, result=ir.VoidType())


def _pick(call: Call) -> Any:
    places = [call.builder.extract_element(call.values[1], _SHORT(lane)) for lane in range(WIDTH)]
    return call.joined([call.builder.load(call.address(place, lambda place=place: place)) for place in places])


def _packed(call: Call) -> Any:
    given = [call.builder.extract_value(call.values[0], lane) for lane in range(len(call.kinds[0]))]
    return call.joined(given + [ir.DoubleType()(0)] * (WIDTH - len(given)))


def _shifted(call: Call) -> Any:
    order = [WIDTH - call.kinds[2].literal_value + lane for lane in range(WIDTH)]
    return call.builder.shuffle_vector(call.value(0, FLOATS), call.values[1], ir.VectorType(_SHORT, WIDTH)(order))


@instruction(lambda *kinds: common_kind(*kinds) or types.float64, lambda call: call.llvm("fmuladd", *_operands(call)))
def multiply_add(first: Any, second: Any, added: Any) -> Any:
    """In one instruction where the processor has it. Unlike fast-math, this fuses the same steps in every loop."""
    return first * second + added


@instruction(lambda _: FLAGS, lambda call: call.builder.icmp_signed("<", _PLACES, call.value(0, INTEGERS)))
def first_lanes(count: int) -> Mask:
    """None for a count under 1, and all for one over `WIDTH`."""


@instruction(lambda row, start, mask: kind_of_row(row), _load)
def load(row: Floats | Integers, start: int, mask: Mask) -> Lanes:
    """From a contiguous row. Lanes outside the mask are 0, and may lie past its end."""


@instruction(lambda row, start, values, mask: kind_of_row(row) and types.void, _store)
def store(row: Floats | Integers, start: int, values: Lanes, mask: Mask) -> None:
    """The reverse of `load`."""


@instruction(lambda row, places: kind_of_row(row) if places == INTEGERS else None, _pick)
def pick(row: Floats, places: Lanes) -> Lanes:
    """`row[places]`"""


@instruction(lambda values: FLOATS if getattr(values, "dtype", None) == types.float64 else None, _packed)
def packed(values: tuple[float, ...]) -> Lanes:
    """A tuple's floats, and then zeros."""


@instruction(lambda _: FLOATS, lambda call: call.value(0, FLOATS))
def spread(value: float) -> Lanes:
    """The same in each lane."""


@instruction(
    lambda mask, *kinds: common_kind(*kinds) or (FLOATS if mask == FLAGS else types.float64),
    lambda call: call.builder.select(call.values[0], call.value(1, call.result), call.value(2, call.result)),
)
def where(mask: Mask, chosen: Lanes, otherwise: Lanes) -> Lanes:
    """As NumPy's; also for single numbers."""


@instruction(_only(FLAGS, result=types.int64), lambda call: _bits(call, call.values[0]))
def bits(mask: Mask) -> int:
    """Bit n is lane n; so it is true if any lane is."""


@instruction(
    _only(FLAGS, result=types.int64), lambda call: call.builder.cttz(_bits(call, call.values[0]), ir.IntType(1)(0))
)
def leading(mask: Mask) -> int:
    """The first lane in a mask that has one."""


@instruction(
    lambda values, place: values.element,
    lambda call: call.builder.extract_element(call.values[0], call.value(1, types.int64)),
)
def lane(values: Lanes, place: int) -> Any:
    """One of them."""


@instruction(_only(FLOATS), lambda call: call.llvm("rint", *call.values))
def rounded(values: Lanes) -> Lanes:
    """To the nearest whole number."""


@instruction(_only(INTEGERS, result=FLOATS), lambda call: call.builder.sitofp(call.values[0], _FLOATS))
def as_floats(values: Lanes) -> Lanes:
    """Of integers."""


@instruction(_only(FLOATS, result=INTEGERS), lambda call: call.builder.fptosi(call.values[0], _PLACES.type))
def as_integers(values: Lanes) -> Lanes:
    """Of finite floats, rounded towards zero."""


@instruction(
    lambda values, dropped: INTEGERS if values == FLOATS else None,
    lambda call: call.builder.ashr(call.builder.bitcast(call.values[0], _PLACES.type), call.value(1, INTEGERS)),
)
def leading_bits(values: Lanes, dropped: int) -> Lanes:
    """The bits of floats as integers, without so many of the last."""


@instruction(lambda before, values, by: values if isinstance(by, types.IntegerLiteral) else None, _shifted)
def shifted(before: Lanes, values: Lanes, by: int) -> Lanes:
    """Moved up by a constant number of lanes. The last of `before` come in."""


@inlined
def numbers_from(first: int) -> Lanes:
    """As floats."""
    return packed((0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0)) + first


@inlined
def add_to(row: Floats, start: int, values: Lanes, mask: Mask) -> None:
    """`load`, add and `store`."""
    store(row, start, load(row, start, mask) + values, mask)


@inlined
def lesser(first: Lanes, second: Lanes) -> Lanes:
    """`min`, lane by lane."""
    return where(second < first, second, first)


@inlined
def greater(first: Lanes, second: Lanes) -> Lanes:
    """`max`, lane by lane."""
    return where(second > first, second, first)


@inlined
def running_sum(values: Lanes) -> Lanes:
    """Each lane with all before it."""
    values += shifted(0.0, values, 1)
    values += shifted(0.0, values, 2)
    return values + shifted(0.0, values, 4)


@inlined
def total(values: Lanes) -> float:
    """Of all lanes."""
    return float(lane(running_sum(values), WIDTH - 1))
