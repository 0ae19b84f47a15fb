"""Pseudo-text: words that mean nothing, but have a script's letter frequencies, conjuncts and digits."""

import re
import unicodedata
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.random import Generator

T = TypeVar("T")
VOCABULARY = 3000
DIGITS = "0123456789"
NUMBER_FORMS = "#", "##", "##", "###", "####", "19##", "18##", "##.##", "#/##", "##.#.##", "##-##", "#####", "#######"
ARABIC_RUN = re.compile(r"[\d./-]+|[،:]|[^اأإآدذرزژوةء،:.]*[اأإآدذرزژوةء][\u064b-\u0652]?|[^،:.]+")


@dataclass(frozen=True)
class Script:
    """Letters stand in falling order of frequency."""

    name: str
    consonants: str
    vowels: str  # in an abugida, the signs that follow a consonant
    gauge: str  # letters without ascender or descender
    digits: str = DIGITS
    stops: str = ",,,..;:"
    initials: str = ""  # an abugida's vowel letters
    virama: str = ""
    height: float = 1.0  # of the gauge letters, beside a Latin x of the same type size
    right_to_left: bool = False
    headline: bool = False
    square: bool = False  # its signs fill equal squares, without spaces, and may run down the page

    @property
    def shaped(self) -> bool:
        """Whether letters change with their neighbours, which takes a shaping engine."""
        return bool(self.virama) or self.name == "arabic"


def _indic(name: str, consonants: str, vowels: str, initials: str, zero: str, headline: bool = False) -> Script:
    digits = "".join(chr(ord(zero) + value) for value in range(10))
    virama = chr(ord(zero) - 0x19)  # all Indic blocks of Unicode share one order
    gauge = {"kannada": "ಎಬಲ", "telugu": "ఎబల", "tamil": "பமவ", "malayalam": "നരവ"}.get(name, consonants[:3])
    stops = ",,।।-" if headline else ",,..-"
    height = 1.3 if headline else 1.05
    return Script(name, consonants, vowels, gauge, digits, stops, initials, virama, height, headline=headline)


HAN = (
    "一是不人有大中之上年以日的国生子自事者行其出時分下本為而地方也家可長月三十二山水成心天所見文用道前後同小"
    "面間手今高知物明言名定相新書法学部立力理実外内正東西南北当主意金合通全度重無然次門女会発表世民代平入気化"
    "のにはをとてたしるかいなもれりすまらこ春夏秋冬花草木林石田川海風雨雪雲馬鳥魚車船橋城寺院京都府県省官軍徳"
    "議論説詩歌楽礼義仁愛親孝君臣父母兄弟友師教育試験問題答案報告記録数量計算機械電話商業農産衛選挙権響露臓鏡"
)

SCRIPTS = {
    script.name: script
    for script in (
        Script("latin", "nrtsldhcmgpbfvwkzjqx", "eaiouyéä", "nxe"),
        Script("greek", "ντσρκπμλδγθχφβξζψ", "αοειηυωάέίόή", "ανο"),
        Script("cyrillic", "нтсрвлкмдпгзбчхжшцщф", "оеаиуяыьюй", "нех"),
        Script("hebrew", "הלמרתבשאנעדחקכפסגטצז", "וי", "הבח", height=1.1, right_to_left=True),
        Script(
            "arabic", "لمنرتبهعدفقسكحجشصطخةذضزثغظ", "ايو", "دوه", "٠١٢٣٤٥٦٧٨٩", "،،..:", height=0.9, right_to_left=True
        ),
        Script("han", HAN, "之其以于", "国田日", stops="、、。。", height=2.0, square=True),
        _indic("devanagari", "करनतसमहयलपवदजबगचशथभधटखषडणफछठघढझ", "ाेिींोुैूौृ", "अआइएउऔई", "०", headline=True),
        _indic("bengali", "রনকবতলমসপদযহজটগশচছথখধভষডণফঠঘঝ", "ােিুোীংূৃৈ", "আএঅইউও", "০", headline=True),
        _indic("kannada", "ರದನತಗಕಲವಯಮಸಳಬಹಪಡಟಣಚಜಶಷಧಭಥಖ", "ಿುಾೆಂೇೂೊೋೀೈ", "ಅಆಇಎಉಒ", "೦"),
        _indic("telugu", "నరలకతవమదపసయచగడటబశజణషహధభళథఖ", "ిుాంేెోీూొై", "అఆఇఎఉఒ", "౦"),
        _indic("tamil", "கதபமடரனவலறளயசநணழஙஞ", "ு்ிாைெேோூொீ", "அஇஎஉஆஒ", "௦"),
        _indic("malayalam", "കനതയരപമടലവസളണചറദഷശഗങജബഴധഭഹ", "ിുാംെോേീ്ൂൊ", "അഇഎആഉഒ", "൦"),
    )
}


def pick(rng: Generator, items: Sequence[T]) -> T:
    return items[int(rng.integers(len(items)))]


def weighted(rng: Generator, weights: dict[T, float]) -> T:
    shares = np.array(list(weights.values()), float)
    return list(weights)[rng.choice(len(shares), p=shares / shares.sum())]


def _frequent(rng: Generator, letters: str) -> str:
    return letters[int(len(letters) * rng.beta(1, 2.4))]


def _syllable(rng: Generator, script: Script) -> str:
    onset, vowel = _frequent(rng, script.consonants), _frequent(rng, script.vowels)
    if script.square:
        return onset
    if script.virama:
        if rng.random() < 0.15:
            onset += script.virama + (onset if rng.random() < 0.3 else _frequent(rng, script.consonants))
        return onset + vowel * (rng.random() < 0.62)
    coda = _frequent(rng, script.consonants) * (rng.random() < 0.4)
    return onset + vowel * (rng.random() < (0.55 if script.right_to_left else 1)) + coda


def _coin(rng: Generator, script: Script, syllables: int) -> str:
    word = "".join(_syllable(rng, script) for _ in range(syllables))
    if rng.random() < 0.22:
        word = ("ال" if script.name == "arabic" else _frequent(rng, script.initials or script.vowels)) + word
    if script.name == "arabic" and rng.random() < 0.25:
        return word.translate(str.maketrans("كيبجقة", "کیپچگه"))  # Farsi
    if script.name == "hebrew":
        return word[:-1] + word[-1].translate(str.maketrans("כמנפצ", "ךםןףץ"))
    return word


@cache
def _vocabulary(script: Script) -> list[str]:
    """Frequent words come first, and are shorter."""
    rng = np.random.default_rng(zlib.crc32(script.name.encode()))
    extra = 1.3 if script.headline else 2.3 if script.virama else 1.2
    return [_coin(rng, script, 1 + rng.poisson(extra * min(1, 0.3 + rank / 60))) for rank in range(VOCABULARY)]


def word(rng: Generator, script: Script) -> str:
    text = _vocabulary(script)[int(VOCABULARY * rng.random() ** 2.6)]
    if rng.random() < 0.14:
        text = text.capitalize()
    return text + pick(rng, script.stops) * (rng.random() < 0.13)


def number(rng: Generator, digits: str) -> str:
    """A count, a date, an amount or a reference."""
    form = "".join(pick(rng, DIGITS) if sign == "#" else sign for sign in pick(rng, NUMBER_FORMS))
    return form.translate(str.maketrans(DIGITS, digits))


def units(text: str, script: Script) -> list[str]:
    """Cut a word into pieces that keep their shape on their own, from left to right."""
    pieces: list[str] = []
    if script.name == "arabic":
        pieces = ARABIC_RUN.findall(text)
    else:
        for sign in text:
            after_virama = pieces and pieces[-1][-1] == script.virama and script.name != "tamil" and sign.isalpha()
            if pieces and (after_virama or unicodedata.category(sign).startswith("M")):
                pieces[-1] += sign
            else:
                pieces.append(sign)
    if text[:1].isdigit():
        return list(text)
    return pieces[::-1] if script.right_to_left else pieces
