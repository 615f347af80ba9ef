"""The names that people give to columns, and the matching of names that differ only in case and spaces."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ..._base.errors import InputError
from ..._base.names import as_name, name_key
from .conversion import joined, placed
from .units import MEASURES, QUANTITIES, Unit, fits, is_unfixed, meanings, parse_unit, words_of

Fields = dict[str, str]
"""For each field its headers: the best first, with `|` between ranks and `,` within one."""

_FAMILY = "family|product family,family name,item,product,sku,article,material,part,item code,product code"
FROM_WORDS = "from", "previous", "prev", "before", "von", "de", "desde", "da", "van"
TO_WORDS = "to", "next", "after", "nach", "vers", "à", "hacia", "naar"
_SETUPS = (
    "setup",
    "changeover",
    "change",
    "cleaning",
    "clean",
    "cleanup",
    "cip",
    "wash",
    "switch",
    "transition",
)
LINE_HEADERS = "line|lines|allowed lines,production line,line name|machine|machines|linie,ligne,línea,linea"
ORDERS: Fields = {
    "order": "order|order id,order no,order nr,order number,order name|job,job id|id,name,reference",
    "family": _FAMILY,
    "deadline": "deadline|due,due date,due time,due by,due at,delivery date,ship date|date",
    "duration": "duration|processing time,run time,production time|time,hours|process time,machine time",
    "quantity": "quantity|qty,order quantity,amount,units,demand"
    "|order qty,qty ordered,ordered quantity,quantity ordered",
    "due": "due,due date,due by,due at|due time",
    "release": "release|release date,release time,earliest start,earliest start date,not before"
    ",available from",
    "late_cost": "late cost|late costs,lateness cost,tardiness cost,delay cost,late penalty,lateness penalty"
    ",tardiness penalty",
    "skip_cost": "skip cost|skip costs,skip penalty,rejection cost,lost sale cost,lost sales cost",
    "line": LINE_HEADERS,
}
FAMILIES: Fields = {
    "family": f"{_FAMILY}|name",
    "holding_cost": "holding cost|holding,holding costs,stock cost,stocking cost,storage cost,inventory cost"
    "|carrying cost,inventory holding cost,storage costs,inventory costs,lagerkosten",
    "rate": "rate|production rate,run rate,speed|throughput,output rate,line speed",
    "line": LINE_HEADERS,
    "stock": "stock|stock on hand,on hand,in stock,initial stock,opening stock,current stock"
    "|inventory,bestand",
    "lot_size": "lot size|batch size,lot multiple,losgröße,losgroesse",
}
LINES: Fields = {
    "line": f"{LINE_HEADERS}|name",
    "initial_family": "initial family|initial product,initial item,current family,current product,set up for"
    "|initial,initial setup,family,product",
}
PLANT_FIELDS = "due", "release", "late_cost", "skip_cost", "line", "stock", "lot_size"
"""These take no column that another field has."""
CHANGEOVERS: Fields = {
    "from": "from|from family,from item,from product,from sku,previous,before|prev,von,de,desde,da,van"
    "|predecessor,old,source,origin",
    "to": "to|to family,to item,to product,to sku,next,after|nach,vers,à,hacia,naar"
    "|successor,new,target,destination",
    "time": "time|duration,hours,"
    + ",".join(f"{setup} {word}" for setup in _SETUPS for word in ("time", "times", "duration"))
    + "|downtime,rüstzeit,ruestzeit,zeit,dauer,temps,durée,tiempo,tempo,omsteltijd",
    "cost": "cost|costs,"
    + ",".join(f"{setup} {word}" for setup in _SETUPS for word in ("cost", "costs"))
    + "|rüstkosten,ruestkosten,kosten,coût,coste,costo,custo",
}
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_SYMBOLS = {"s", "sec", "min", "h", "g", "kg", "t", "ml", "l"}
_NAME_ENDINGS = {"id", "code", "no", "nr", "number", "name", "key"}
_FAMILY_WORDS = {"family", "item", "product", "sku", "article", "material", "part", "produkt", "artikel"}
# What a header with a unit leaves unsaid: `setup_minutes` is a setup time.
_IMPLIED = {"duration": "time", "time": "time", "cost": "cost", "holding_cost": "cost"}
_IMPLIED |= {"quantity": "quantity", "rate": "rate"}


def header_key(value: object) -> str:
    """Letters and digits alone, without a unit in brackets."""
    return re.sub(r"[\W_]", "", _BRACKETS.sub("", name_key(value)[:200]))


def singular(key: str) -> str:
    return key.removesuffix("s") if not key.endswith("ies") else key[:-3] + "y"


def bracketed(text: str) -> list[str]:
    return [each[1:-1].strip() for each in _BRACKETS.findall(text[:200])]


def _words(header: object) -> list[str]:
    return words_of(_BRACKETS.sub(" ", as_name(header)[:200]))[:12]


def _words_for(header: object, field: str) -> list[str]:
    """In `time/min`, the stroke only sets off the unit."""
    words = _words(header)
    if field in MEASURES and len(MEASURES[field][0]) == 1 and words[1:][-2:-1] == ["/"]:
        unit = parse_unit(words[-1], field)
        # `time/day` and `quantity/pallet` say "for each".
        if unit and fits(unit, field) and (unit[0].kind == "money" or words[-1] in _SYMBOLS):
            del words[-2]
    return words


def name_stem(header: object) -> str:
    """`from_sku_id` is `from`."""
    return "".join(word for word in _words(header) if word not in _NAME_ENDINGS | _FAMILY_WORDS)


@lru_cache(maxsize=4096)
def other_keys(header: str, field: str) -> frozenset[str]:
    """What else a header may stand for, as that of a field. The empty key is a unit that stands alone."""
    words = _words_for(header, field)
    if field in ("from", "to"):
        return frozenset({name_stem(header)} - {""})
    if field in ("family", "order", "initial_family") and len(words) > 1 and words[-1] in _NAME_ENDINGS:
        return frozenset({"".join(words[:-1])})
    keys = set()
    for k in range(len(words) + 1) if field in MEASURES else ():
        unit = parse_unit(" ".join([*words[k:], *bracketed(header)]), field)
        if not unit or not (fits(unit, field) or (k and is_unfixed(unit))):
            continue
        stem = "".join(words[:k])
        keys |= {stem} - {""}
        # `production_day` is a date, `stock_kg` no cost, and `output_kg` no rate.
        dated = unit[0].kind == "time" and unit[0].size > 3600 and words[-1:] != ["days"]
        whole = {"rate": len(unit) == 2, "holding_cost": unit[0].kind == "money" and k > 0}.get(field, True)
        if field == "quantity":  # `batch` and `item` name a thing, and `batches` counts them
            whole = unit[0].dimension in ("mass", "volume") or "".join(words).endswith("s")
        if field in _IMPLIED and whole and not dated and fits(unit, field):
            sure = field in ("time", "cost") or len(header) > 3 or header.casefold() == "kg"
            keys |= {stem + _IMPLIED[field]} if stem else {""} if sure else set()
    return frozenset(keys)


def header_unit(header: object, field: str) -> Unit:
    """The unit in a header's brackets or among its words. One that cannot be placed is refused."""
    words, texts = _words_for(header, field), bracketed(as_name(header))
    texts = ["h" if re.fullmatch(r"hh?:mm(:ss)?", text, re.IGNORECASE) else text for text in texts]
    start = next(k for k in range(len(words) + 1) if parse_unit(" ".join(words[k:]), field) is not None)
    for word in words[:start]:
        if word in ("per", "/", "pro") and field in ("rate", "holding_cost", "late_cost"):
            raise InputError(f"{' '.join(words[words.index(word) :])!r} is not a unit that bsp knows")
    ending = " ".join(words[start:])
    if field in QUANTITIES and ending == "units":  # a name for the quantity, whatever it is counted in
        ending = ""
    inside = [word for word in words[:start] if len(word) > 2 and meanings(word)]
    inside = [word for word in inside if (found := parse_unit(word, field)) and fits(found, field)]
    if field == "lot_size":  # here `lot` and `batch` are part of the name
        inside = [word for word in inside if word not in ("lot", "batch")]
    unit: Unit = ()
    for text in (*texts, ending, *inside):
        unit = joined(unit, placed(text, field))
    return unit


@lru_cache(maxsize=256)
def ranks(headers: str) -> list[set[str]]:
    return [set(map(header_key, rank.split(","))) for rank in headers.split("|")]


_KNOWN = {
    key
    for fields in (ORDERS, FAMILIES, CHANGEOVERS)
    for each in fields.values()
    for rank in ranks(each)
    for key in rank
}
_KNOWN |= {"start", "end"}


def known_headers(cells: Iterable[object]) -> int:
    def keys(cell: object) -> set[str]:
        fields = ORDERS | FAMILIES | CHANGEOVERS if isinstance(cell, str) and len(cell) < 60 else {}
        return {key := header_key(cell), singular(key)}.union(
            *(other_keys(str(cell), field) for field in fields)
        ) & _KNOWN

    return len({min(found) for found in map(keys, cells) if found})
