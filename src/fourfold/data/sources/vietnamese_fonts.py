"""Vietnamese that was typed in the fonts from before Unicode: TCVN3 (ABC, .VnTime) and VNI.

Those fonts draw Vietnamese letters in the places of Western ones, so a file of any format holds "Kh«ng" or "Khoâng" for
"Không". It is read as usual, and its letters are then put right.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from fourfold.data.parsing.vocabulary import folded
from fourfold.model.message import msg, option
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted

_TCVN3 = str.maketrans(
    "¡¢£¤¥¦§¨©ª«¬\xad®µ¶·¸¹»¼½¾ÆÇÈÉÊËÌÎÏÐÑÒÓÔÕÖ×ØÜÝÞßáâãäåæçèéêëìíîïñòóôõö÷øùúûüýþ",
    "ĂÂÊÔƠƯĐăâêôơưđàảãáạằẳẵắặầẩẫấậèẻẽéẹềểễếệìỉĩíịòỏõóọồổỗốộờởỡớợùủũúụừửữứựỳỷỹýỵ",
)

# VNI has a few letters of its own, and writes any other vowel's marks as a second character.
_TONES = "\u0301\u0300\u0309\u0303\u0323"  # sắc, huyền, hỏi, ngã and nặng
_VNI_LETTERS = dict(zip("ôöñæóòî", "ơưđỉĩịỵ", strict=True))
_VNI_MARKS = (
    ("aeouyôö", dict(zip("ùøûõï", _TONES, strict=True))),
    ("aeo", {mark: "\u0302" + tone for mark, tone in zip("âáàåãä", ["", *_TONES], strict=True)}),
    ("a", {mark: "\u0306" + tone for mark, tone in zip("êéèúüë", ["", *_TONES], strict=True)}),
)
_VNI = _VNI_LETTERS | {
    vowel + mark: unicodedata.normalize("NFC", _VNI_LETTERS.get(vowel, vowel) + accents)
    for vowels, marks in _VNI_MARKS
    for vowel in vowels
    for mark, accents in marks.items()
}
_VNI_LETTER = re.compile("|".join(sorted(_VNI, key=len, reverse=True)), re.IGNORECASE)

# Words that a Vietnamese line list is likely to have, and that no Western word becomes by mistake.
_COMMON_WORDS = (
    "không có nữ tuổi giới tính bệnh nguyễn trần thị văn phạm hà nội tỉnh huyện xã ngày tháng năm hút thuốc uống rượu "
    "cân nặng chiều huyết áp đường điều trị kết quả tử sống khỏi nhóm chứng nghề nghiệp học dương sốt ăn nông thôn "
    "thành mắc tiêm chảy"
)
_COMMON = frozenset(map(folded, _COMMON_WORDS.split()))
_WORD = re.compile(r"[A-Za-z\xa1-\U0010ffff]+")
_MOST_WORDS = 2_000


def _from_tcvn3(text: str) -> str:
    return text.translate(_TCVN3)


def _from_vni(text: str) -> str:
    def letter(found: re.Match[str]) -> str:
        small = _VNI.get(found[0].lower(), found[0])
        return small.upper() if found[0][0].isupper() else small

    return _VNI_LETTER.sub(letter, text)


FONTS = {"tcvn3": _from_tcvn3, "vni": _from_vni}


def font_named(name: str) -> str | None:
    key = re.sub(r"[^a-z0-9]", "", name.lower())
    if key in ("tcvn3", "tcvn", "abc", "tcvn3abc", "vntime"):
        return "tcvn3"
    return "vni" if key in ("vni", "vniwindows", "vnitimes") else None


def _is_unicode(text: str) -> bool:
    """A file may mix fonts. These letters are in neither old one, so text that has them is already right."""
    return any("\u1ea0" <= letter <= "\u1ef9" or letter in "ăĂđĐơƠưƯĩĨũŨ" for letter in text)


def recoder(encoding: str | None) -> Callable[[Any], Any]:
    """What puts a cell right. It changes nothing unless the `encoding` is one of the fonts, and the cell is text."""
    convert = FONTS.get(encoding or "")

    def recode(cell: Any) -> Any:
        if convert and isinstance(cell, str) and not (cell.isascii() or _is_unicode(cell)):
            return convert(cell)
        return cell

    return recode


def recoded_stream(texts: Iterable[str], font: str) -> Iterator[str]:
    """A word at a time, so that none is cut where a piece of the text ends."""
    recode = recoder(font)
    held = ""
    for text in texts:
        text = held + text
        end = max(text.rfind("\n"), text.rfind("\r")) + 1 or len(text)
        held = text[end:]
        yield _WORD.sub(lambda word: str(recode(word[0])), text[:end])
    yield _WORD.sub(lambda word: str(recode(word[0])), held)


def font_cautions(rows: Iterable[Iterable[object]]) -> list[Remark]:
    """If common Vietnamese words come out of the text when it is taken to be in one of the fonts."""
    texts = {cell for row in rows for cell in row if isinstance(cell, str) and not cell.isascii()}
    words = sorted({word for text in texts for word in _WORD.findall(text) if not word.isascii()})[:_MOST_WORDS]
    unknown = [word for word in words if folded(word) not in _COMMON and not _is_unicode(word)]
    for font, convert in FONTS.items():
        found = {folded(convert(word)): word for word in unknown if folded(convert(word)) in _COMMON}
        longest = max(found, key=len, default="")
        if len(found) > 2 or len(longest) > 3 or "nữ" in found:
            seen = msg(
                "The text seems to be in the old Vietnamese font {font}, in which {written} is {meant}.",
                font=font.upper(),
                written=quoted(found[longest]),
                meant=quoted(convert(found[longest])),
            )
            effect = msg("Its words are garbled, and those for yes, no and unknown are not recognised.")
            return [caution("legacy_font", seen, effect, msg("Add {encoding}.", encoding=option("encoding", font)))]
    return []
