"""Set mathematics as MathML, Typst and Word's OMML."""

from html import escape

from .typesetting import Typesetter

_TYPST_FENCES = {
    "()": ("paren.l", "paren.r"),
    "[]": ("bracket.l", "bracket.r"),
    "||": ("bar.v", "bar.v"),
    "⌊⌋": ("floor.l", "floor.r"),
    "⌈⌉": ("ceil.l", "ceil.r"),
}
_WORD_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'


class MathMl(Typesetter):
    def letters(self, text: str) -> str:
        return f"<mi>{escape(text)}</mi>"

    def words(self, text: str) -> str:
        return f"<mtext>{escape(text).replace(' ', '&nbsp;')}</mtext>"

    def digits(self, text: str) -> str:
        return f"<mn>{text}</mn>"

    def sign(self, sign: str) -> str:
        return f'<mo form="infix">{escape(sign)}</mo>'

    def prefix(self, sign: str) -> str:
        return f'<mo form="prefix">{sign}</mo>'

    def gap(self) -> str:
        return '<mspace width="0.2em"></mspace>'

    def lowered(self, base: str, below: str) -> str:
        return f"<msub>{base}{below}</msub>"

    def raised(self, base: str, above: str) -> str:
        return f"<msup><mrow>{base}</mrow><mrow>{above}</mrow></msup>"

    def fraction(self, above: str, below: str) -> str:
        return f"<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"

    def root(self, inside: str) -> str:
        return f"<msqrt>{inside}</msqrt>"

    def fenced(self, inside: str, fences: str) -> str:
        return f"<mrow><mo>{fences[0]}</mo>{inside}<mo>{fences[1]}</mo></mrow>"

    def cases(self, rows: list[tuple[str, str]]) -> str:
        cells = "".join(f"<mtr><mtd>{value}</mtd><mtd>{condition}</mtd></mtr>" for value, condition in rows)
        return f"<mrow><mo>{{</mo><mtable>{cells}</mtable></mrow>"


def typst_string(text: str) -> str:
    """Inside one, nothing is markup."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


class Typst(Typesetter):
    def letters(self, text: str) -> str:
        return f"{text} " if len(text) == 1 and text.isalpha() else f"upright(slanted({typst_string(text)}))"

    def words(self, text: str) -> str:
        return f"upright(word({typst_string(text)}))"

    def digits(self, text: str) -> str:
        return f"{text} "

    def sign(self, sign: str) -> str:
        return {",": "comma ", "·": "dot.op ", "/": "slash "}.get(sign, f"{sign} ")

    def gap(self) -> str:
        return "thin "

    def lowered(self, base: str, below: str) -> str:
        return f"attach({base}, b: {below})"

    def raised(self, base: str, above: str) -> str:
        return f"attach({base}, t: {above})"

    def fraction(self, above: str, below: str) -> str:
        return f"frac({above}, {below})"

    def root(self, inside: str) -> str:
        return f"sqrt({inside})"

    def fenced(self, inside: str, fences: str) -> str:
        left, right = _TYPST_FENCES[fences]
        return f"lr({left} {inside} {right})"

    def cases(self, rows: list[tuple[str, str]]) -> str:
        return f"cases({', '.join(f'{value} & quad {condition}' for value, condition in rows)})"


class Omml(Typesetter):
    def letters(self, text: str) -> str:
        return _run(text) if len(text) == 1 else _run(text, "<m:nor/>", "<w:i/>")

    def words(self, text: str) -> str:
        return _run(text, "<m:nor/>")

    def digits(self, text: str) -> str:
        return _run(text)

    def sign(self, sign: str) -> str:
        return _run(sign)

    def gap(self) -> str:
        return self.words("\N{THIN SPACE}")

    def lowered(self, base: str, below: str) -> str:
        return f"<m:sSub><m:e>{base}</m:e><m:sub>{below}</m:sub></m:sSub>"

    def raised(self, base: str, above: str) -> str:
        return f"<m:sSup><m:e>{base}</m:e><m:sup>{above}</m:sup></m:sSup>"

    def fraction(self, above: str, below: str) -> str:
        return f"<m:f><m:num>{above}</m:num><m:den>{below}</m:den></m:f>"

    def root(self, inside: str) -> str:
        return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{inside}</m:e></m:rad>'

    def fenced(self, inside: str, fences: str) -> str:
        ends = f'<m:begChr m:val="{fences[0]}"/><m:endChr m:val="{fences[1:]}"/>'
        return f"<m:d><m:dPr>{ends}</m:dPr><m:e>{inside}</m:e></m:d>"

    def cases(self, rows: list[tuple[str, str]]) -> str:
        cells = "".join(f"<m:mr><m:e>{value}</m:e><m:e>{when}</m:e></m:mr>" for value, when in rows)
        return self.fenced(f"<m:m>{cells}</m:m>", "{")


def _run(text: str, kind: str = "", emphasis: str = "") -> str:
    font = _WORD_FONT.replace("</w:rPr>", f"{emphasis}</w:rPr>")
    own = f"<m:rPr>{kind}</m:rPr>" * bool(kind)
    return f'<m:r>{own}{font}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'
