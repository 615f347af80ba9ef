"""Units of time, quantity and money, as planners write them.

A table of words serves better here than Pint. Pint takes about a second to import, and knows English alone,
no currency and no pallet. It also settles what we must not: `ton` is its short ton, and `m` always its metre.
"""

# ruff: noqa: RUF001
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..._base.calendar import SECONDS
from .languages import is_currency_code


class Term(NamedTuple):
    """One factor of a unit. Only terms of one dimension convert to each other."""

    kind: str
    """time, quantity, money, or unfixed for what has no fixed size."""
    dimension: str
    size: float
    name: str
    power: int = 1


Unit = tuple[Term, ...]

# For each field, the powers that its unit may have. A unit may leave some of them unsaid.
MEASURES: dict[str, list[dict[str, int]]] = {
    "duration": [{"time": 1}],
    "deadline": [{"time": 1}],
    "due": [{"time": 1}],
    "release": [{"time": 1}],
    "time": [{"time": 1}],
    "stock": [{"quantity": 1}],
    "lot_size": [{"quantity": 1}],
    "skip_cost": [{"money": 1}],
    "late_cost": [{"money": 1, "time": -1}],
    "quantity": [{"quantity": 1}],
    "cost": [{"money": 1}],
    "rate": [{"quantity": 1, "time": -1}, {"time": 1, "quantity": -1}],
    "holding_cost": [{"money": 1, "quantity": -1, "time": -1}],
}
MOMENTS = "deadline", "due", "release"
QUANTITIES = "quantity", "stock", "lot_size"

_TIMES = {
    "seconds": "s sec second sek sekunde sekunden seconde seg segundo secondi sekund сек 秒",
    "minutes": "min mn minute minuten minuto minuti minuut minuter minut minuty dakika "
    "мин минут минуты 分 分钟 분",
    "hours": "h hr hour stunde stunden heure hora ora ore uur uren "
    "tim timmar timer godz godziny hod saat ч час часы часов 時間 小时 小時 시간",
    "days": "d day tag tage tagen j jour dia giorno giorni gg dag dagen dagar dni gun дн день дней дни 日 天",
    "weeks": "w wk week woche wochen semaine semana settimana settimane weken veckor нед 周 週",
    "years": "yr year annum jahr annee ano anno jaar год 年",
}
_SIZES: dict[str, dict[str, float]] = {
    "mass": {
        "kg kilo kilogram kilogramm kilogramme кг 公斤 千克": 1,
        "g gram gramm gramme г": 1e-3,
        "mg": 1e-6,
        "t mt tonne tonnen tonelada tonnellate т 吨": 1e3,
        "kt": 1e6,
        "lb pound pounds": 0.45359237,
    },
    "volume": {"l ltr litre liter litro litri л": 1, "ml": 1e-3, "cl": 1e-2, "hl": 100, "m3 cbm kl": 1e3},
    "length": {"m metre meter metro metri": 1, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft feet foot": 0.3048},
    "area": {"m2 sqm": 1},
}
# Each converts only to itself. There are several tons, gallons and ounces.
_COUNTS = (
    "pieces piece pc pce unit ea each item part stk st stuck stueck stuk unite unidad unidades ud pz "
    "pezzi szt шт 个 個 件,"
    "pallets pallet pal palette paletten palet,cases case cs,boxes box,cartons carton ctn karton,"
    "bottles bottle,cans can,bags bag,drums drum,rolls roll,sheets sheet,packs pack,batches batch,lots lot,"
    "barrels barrel bbl,kegs keg,pairs pair,dozen doz,tons ton,gallons gallon gal,"
    "ounces ounce oz,yards yard yd"
)
# The common ones, which may be in lower case. Any other is known by its ISO code in capitals.
_CURRENCIES = (
    "eur € euro,usd,$ dollar,gbp £ pounds,¥,jpy yen 円,cny rmb yuan 元,inr ₹,krw ₩,rub ₽ руб,pln zł,czk kc,"
    "kr,rupee,chf,cad,aud,nzd,sgd,hkd,mxn,brl,sek kronor,nok,dkk,huf,ron lei,zar,ils ₪,thb ฿,aed,twd,"
    "idr,myr,php ₱,vnd ₫,uah ₴,ngn ₦,₺,¢"
)
SIGNS = "€$£¥₹₩₽₪฿₱₫₴₦₺¢"
_ABBREVIATIONS = {"Ft": "HUF", "Rp": "IDR", "RM": "MYR", "Rs": "RUPEE", "TL": "TRY"}  # only in this case
_SHARED_SIGNS = {
    "$": {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "TWD", "ARS", "CLP", "COP"},
    "¥": {"JPY", "CNY"},
    "KR": {"SEK", "NOK", "DKK", "ISK"},
    "RUPEE": {"INR", "PKR", "LKR", "NPR"},
    "₺": {"TRY"},
}
_UNFIXED = (
    "% percent pct prozent shift schicht schichten turno turni equipe poste "
    "month monthly monat monate mois mes "
    "meses quarter workday workingday arbeitstag arbeitstage"
)
_MULTIPLES = dict.fromkeys(("k", "thousand", "thousands", "tsd", "000", "000s"), 1e3)
_MULTIPLES |= dict.fromkeys(("mio", "million", "millions"), 1e6)
_ADVERBS = {"hourly": "h", "daily": "d", "weekly": "w", "annual": "yr", "yearly": "yr"}
_PER = {"/", "per", "pro", "je", "par", "por"}
_FILLERS = {"in", "en", "and", "und", "et", "of", "total", "planned", "est", "estimated", "net", "optional"}
_FILLERS |= {"decimal", "approx", "avg", "ordered", "metric", "standard"}
# What a field is for one of, as in `min per changeover`.
_EACH = {"time": ("changeover", "setup"), "cost": ("changeover", "setup"), "duration": ("order", "job")}
_EACH["skip_cost"] = "order", "job"
STD = Term("time", "time", SECONDS["hours"], "Std")
"""German hours, where nothing shows that it is not short for "standard"."""

_MEASURE = r"(?=\.? .*(?:time|duration|rate|speed|cost|penalty|hours|days|zeit|dauer))"
_DOLLARS = {"US": "usd", "CA?": "cad", "AU?": "aud", "NZ": "nzd", "SG?": "sgd", "HK": "hkd", "MX": "mxn"}
_DOLLARS |= {"NT": "twd", "R": "brl"}
# What case or neighbours settle, and short forms of several words. These apply in order.
_SPELLED_OUT = {
    r"(?<!/)\bSEK\b": "kronor",
    r"\bMg\b": "tonne",
    rf"(?i)^min{_MEASURE}": "minimum",
    rf"(?i)^(second|sec){_MEASURE}": "secondary",
    r"(?i)(\d|/|\b(?:in|per|pro|je|kg|stk)|zeit|dauer) ?std\b": r"\1 stunden",
    r"(?i)\bstd\b(?=\.? ?(?:/|(?:per|pro|je)\b))": "stunden",
    r"(?i)\bstd\b(?=\.? (?!\w*(?:zeit|dauer))[a-z])": "standard",
    r"(?:^|(?<=[(\[]))(?:Std|STD)\b(?=\.?(?:$|[)\]]))": "stunden",
    r"(?i)\b(working|business|work) days?\b": "workday",
    r"(?i)\bmetric ton(s?)\b": "tonne",
    r"(?i)\b(t|kg|l)ph\b": r"\1/h",
    r"(?i)\buph\b": "pcs/h",
    r"\bCN¥": " cny ",
    r"\bJP¥": " jpy ",
    r"\$ ?US\b": " usd ",
} | {rf"(?i)(?<![a-z/]){letters}\$": f" {code} " for letters, code in _DOLLARS.items()}
_REWRITES = [(re.compile(pattern), words) for pattern, words in _SPELLED_OUT.items()]
_TOKEN = re.compile(rf"m[23](?!\d)|[^\W\d_]+|000s|\d+(?:[.,]\d+)*|[/%{SIGNS}]")


def _vocabulary() -> dict[str, list[Term]]:
    rows = [
        (words, Term("time", "time", SECONDS.get(name, 365 * SECONDS["days"]), name))
        for name, words in _TIMES.items()
    ]
    for dimension, sizes in _SIZES.items():
        rows += [
            (words, Term("quantity", dimension, size, words.split()[0])) for words, size in sizes.items()
        ]
    rows += [(words, count(words.split()[0])) for words in _COUNTS.split(",")]
    for words in _CURRENCIES.split(","):
        code = words.split()[0].upper()
        rows += [(words, Term("money", code, 1, code))]
        if code.isalpha():
            rows += [(f"k{code.lower()}", Term("money", code, 1e3, f"k{code}"))]
    rows += [("teur", Term("money", "EUR", 1e3, "kEUR")), ("meur", Term("money", "EUR", 1e6, "MEUR"))]
    rows += [(word, Term("unfixed", word, 1, word)) for word in _UNFIXED.split()]
    rows += [("m", Term("time", "time", 60, "minutes")), ("std", STD)]
    known: dict[str, list[Term]] = {}
    for words, term in rows:
        for word in _tokens(words):
            known.setdefault(word, []).append(term)
    return known | {word: [known[unit][0]._replace(power=-1)] for word, unit in _ADVERBS.items()}


def count(name: str) -> Term:
    return Term("quantity", name, 1, name)


def _tokens(text: str) -> list[str]:
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return _TOKEN.findall(unicodedata.normalize("NFC", bare).casefold())


def words_of(text: str) -> list[str]:
    """Words and signs, in lower case and without accents. `SetupHours` is two words."""
    return _tokens(_spelled_out(text))


@lru_cache(maxsize=4096)
def _spelled_out(text: str) -> str:
    text = re.sub(r"(?:(?<=[a-z]{2})|(?<=In|By|Kg))(?=[A-Z])|_", " ", unicodedata.normalize("NFKD", text))
    for pattern, words in _REWRITES:
        text = pattern.sub(words, text)
    return text


_KNOWN = _vocabulary()


def meanings(word: str) -> list[Term]:
    plural = word.endswith("s") and len(word) > 2
    return _KNOWN.get(word) or (_KNOWN.get(word[:-1], []) if plural else [])


def same_currency(a: Term, b: Term) -> bool:
    pairs = (a.dimension, b.dimension), (b.dimension, a.dimension)
    return any(sign == code or code in _SHARED_SIGNS.get(sign, ()) for sign, code in pairs)


def _other_currency(word: str, text: str) -> str | None:
    """The code of one that is known only by the case in which the `text` has it."""
    for abbreviation, code in _ABBREVIATIONS.items():
        if word == abbreviation.lower() and abbreviation in text:
            return code
    code = word.upper()
    could_be = len(code) == 3 and code.isalpha() and code in text and not meanings(word)
    return code if could_be and is_currency_code(code) else None


def _meaning(word: str, text: str, field: str, terms: list[Term], power: int) -> Term | None:
    """The one that suits the field best, after those `terms` and on that side of the stroke."""
    powers = MEASURES[field][0]
    if "money" in powers and power > 0 and (code := _other_currency(word, text)):
        return Term("money", code, 1, code)
    if "money" in powers and "time" in powers and word in ("m", "mn"):
        may_be_months = word == "m" and (field == "late_cost" or len(terms) > 1)
        if power > 0 or may_be_months:  # above the stroke they may be millions
            return None
    free = [term for term in meanings(word) if term.kind in powers and not term_of(tuple(terms), term.kind)]
    if power > 0:
        free.sort(key=lambda term: term.kind != "money")
    return next(iter(free or meanings(word)), None)


def _is_rate(words: list[str], terms: list[Term]) -> bool:
    """Whether a stroke is left out, as in `kg_h` or `units_hr`. `batch_hours` and `unit_min` are for each."""
    if [(term.kind, term.power) for term in terms] != [("quantity", 1), ("time", 1)]:
        return False
    many = terms[0].dimension in _SIZES or words[-2].endswith("s") or words[-2] in ("stk", "stuck")
    return many and (words[-1] == "s" or not words[-1].endswith("s"))


@lru_cache(maxsize=4096)
def parse_unit(text: str, field: str) -> Unit | None:
    """None if it is no unit. The field settles a word with two meanings, such as `m` or `sek`."""
    terms: list[Term] = []
    power, multiple, words = 1, 1.0, words_of(text)
    for word in words:
        if word in _PER:
            if multiple != 1:
                return None  # `1000/h` counts nothing
            power = -1
        elif word in _MULTIPLES or word in ("1", "10", "100", "1000"):
            multiple *= _MULTIPLES.get(word) or int(word)
        elif term := _meaning(word, text, field, terms, power):
            again = power > 0 and term.kind == "money" and terms and same_currency(term, terms[-1])
            if again and term.size * multiple == 1:  # as in `USD $`
                continue
            terms.append(_times(term, multiple)._replace(power=min(power, term.power)))
            multiple = 1
        elif word not in _FILLERS and word not in _EACH.get(field, ()):
            return None
    if multiple != 1:
        if len(terms) != 1 or terms[0].kind != "money":
            return None
        terms = [_times(terms[0], multiple)]
    if field == "rate" and _is_rate(words, terms):
        terms[1] = terms[1]._replace(power=-1)
    if field in ("holding_cost", "late_cost"):  # nothing but money can stand above the line
        below = ("time", "quantity") if terms and terms[0].kind == "money" else ("time",)
        terms = [t._replace(power=-1) if t.kind in below else t for t in terms]
    return tuple(terms)


def _times(term: Term, multiple: float) -> Term:
    return (
        term if multiple == 1 else term._replace(size=term.size * multiple, name=f"{multiple:g} {term.name}")
    )


def fits(unit: Unit, field: str) -> bool:
    powers = {term.kind: term.power for term in unit}
    if field == "rate" and powers in ({"time": 1}, {"quantity": -1}):  # per hour, or hours for each?
        return False
    return len(powers) == len(unit) and any(powers.items() <= each.items() for each in MEASURES[field])


def is_unfixed(unit: Unit) -> bool:
    return any(term.kind == "unfixed" for term in unit)


def term_of(unit: Unit, kind: str) -> Term | None:
    return next((term for term in unit if term.kind == kind), None)
