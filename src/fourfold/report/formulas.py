"""A step's formula as plain text or as MathML, in symbols or with its numbers put in."""

import ast
import math
from collections.abc import Mapping

from fourfold.locales import current, numbers
from fourfold.model.steps import Step

_SIGNS: dict[type, tuple[str, int]] = {
    ast.Add: ("+", 1),
    ast.Sub: ("-", 1),
    ast.Mult: ("×", 2),
    ast.Div: ("/", 2),
    ast.Pow: ("^", 4),
}
_NEGATION, _ATOM = 3, 5
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_GREEK = {"chi": "χ", "chi2": "χ²", "delta": "Δ", "Phi": "Φ"}

Values = Mapping[str, float] | None


def _has_exponent(value: float) -> bool:
    return 0 < abs(value) < 1e-7 or 1e15 <= abs(value) < math.inf


def number(value: float) -> str:
    """Four digits, and more where a later step subtracts most of them away."""
    if value.is_integer() and abs(value) < 1e15:
        return numbers.whole(value)
    if 100 <= abs(value) < 1e12:
        return numbers.fixed(value, 2)
    if _has_exponent(value):
        mantissa, _, exponent = f"{value:.3e}".partition("e")
        return f"{numbers.trimmed(float(mantissa))} × 10{str(int(exponent)).translate(_RAISED)}"
    return numbers.trimmed(value, 5 if 0.99 < abs(value) < 1.1 else 4)


def symbol(name: str) -> str:
    if name.startswith(("ln", "sum")) and name not in ("ln", "sum"):
        return f"ln {name[2:]}" if name.startswith("ln") else f"Σ{name[3:]}"
    base, _, subscript = name.partition("_")
    return _GREEK.get(base, base) + (subscript if len(base) == 1 or not subscript else f"({subscript})")


def _between() -> str:
    """The mark between a function's arguments."""
    return ";" if current().decimal == "," else ","


def _strength(node: ast.expr, values: Values) -> int:
    if isinstance(node, ast.BinOp):
        return _SIGNS[type(node.op)][1]
    if isinstance(node, ast.UnaryOp) or (isinstance(node, ast.Name) and values and values[node.id] < 0):
        return _NEGATION
    if isinstance(node, ast.Name) and values and _has_exponent(values[node.id]):
        return _SIGNS[ast.Mult][1]
    return _ATOM


def _needs_brackets(node: ast.BinOp, side: ast.expr, values: Values) -> bool:
    own = _SIGNS[type(node.op)][1]
    inner = _strength(side, values)
    return inner < own if side is node.left and own < 4 else inner <= own or inner == _NEGATION


def _text(node: ast.expr, values: Values) -> str:
    match node:
        case ast.Name():
            return number(values[node.id]) if values else symbol(node.id)
        case ast.UnaryOp():
            inner = _text(node.operand, values)
            return f"-{inner}" if _strength(node.operand, values) == _ATOM else f"-({inner})"
        case ast.Call(func=ast.Name(id=name)):
            inner = f"{_between()} ".join(_text(argument, values) for argument in node.args)
            return f"|{inner}|" if name == "abs" else f"{'√' if name == 'sqrt' else symbol(name)}({inner})"
        case ast.BinOp():
            left, right = (
                f"({_text(side, values)})" if _needs_brackets(node, side, values) else _text(side, values)
                for side in (node.left, node.right)
            )
            sign = _SIGNS[type(node.op)][0]
            if sign == "^":
                return f"{left}²" if right == "2" else f"{left}^{right}"
            return f"{left}/{right}" if sign == "/" and " " not in left + right else f"{left} {sign} {right}"
    return current().marked(ast.unparse(node))


def _math_symbol(name: str) -> str:
    base, _, subscript = name.partition("_")
    if name == "chi2":
        return "<msup><mi>χ</mi><mn>2</mn></msup>"
    if subscript:
        return f"<msub><mi>{base}</mi><mtext>{subscript}</mtext></msub>"
    return f"<mi>{symbol(name).replace(' ', '&#x2009;')}</mi>"


def _bracketed(inner: str, left: str = "(", right: str = ")") -> str:
    mark = "<mo>" if "<mfrac>" in inner else '<mo stretchy="false">'
    return f"<mrow>{mark}{left}</mo>{inner}{mark}{right}</mo></mrow>"


def _math(node: ast.expr, values: Values) -> str:
    match node:
        case ast.Name():
            return f"<mn>{number(values[node.id]).replace('-', '−')}</mn>" if values else _math_symbol(node.id)
        case ast.UnaryOp():
            inner = _math(node.operand, values)
            return f"<mrow><mo>−</mo>{inner if _strength(node.operand, values) == _ATOM else _bracketed(inner)}</mrow>"
        case ast.Call(func=ast.Name(id=name)):
            inner = f"<mo>{_between()}</mo>".join(_math(argument, values) for argument in node.args)
            if name in ("sqrt", "abs"):
                return f"<msqrt>{inner}</msqrt>" if name == "sqrt" else _bracketed(inner, "|", "|")
            return f"<mrow><mi>{symbol(name)}</mi>{_bracketed(inner)}</mrow>"
        case ast.BinOp(op=ast.Div()):
            return f"<mfrac>{_math(node.left, values)}{_math(node.right, values)}</mfrac>"
        case ast.BinOp():
            left, right = (
                _bracketed(_math(side, values)) if _needs_brackets(node, side, values) else _math(side, values)
                for side in (node.left, node.right)
            )
            if isinstance(node.op, ast.Pow):
                return f"<msup>{left}{_math(node.right, values)}</msup>"
            return f"<mrow>{left}<mo>{_SIGNS[type(node.op)][0].replace('-', '−')}</mo>{right}</mrow>"
    return f"<mn>{current().marked(ast.unparse(node))}</mn>"


def _sides(step: Step) -> list[tuple[ast.expr, Values]]:
    """The formula in symbols, then in numbers unless one of them is undefined."""
    tree = ast.parse(step.formula, mode="eval").body
    return [(tree, None)] if any(map(math.isnan, step.values.values())) else [(tree, None), (tree, step.values)]


def as_text(step: Step) -> list[str]:
    """The sides of the step's equation, from its symbol to its result."""
    sides = [symbol(step.symbol), *(_text(*side) for side in _sides(step)), number(step.result)]
    if sides[1] == f"ln({sides[0][3:]})":
        del sides[1]
    return list(dict.fromkeys(sides))


def as_mathml(step: Step) -> list[str]:
    """The same in pieces, between which a line may break. It holds only our own symbols and numbers."""
    sides = _sides(step)[step.formula == f"ln({step.symbol[2:]})" :]
    pieces = [*(_math(*side) for side in sides), f"<mn>{number(step.result).replace('-', '−')}</mn>"]
    starts = [_math_symbol(step.symbol), *("" for _ in pieces[1:])]
    return [
        f'<math displaystyle="true">{start}<mo form="infix">=</mo>{piece}</math>'
        for start, piece in zip(starts, pieces, strict=True)
    ]
