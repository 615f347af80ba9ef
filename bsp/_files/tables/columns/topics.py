"""What a header speaks of. This is evidence beside a column's values, and names no field by itself."""

import re
from functools import lru_cache

from ...._base.names import as_name
from ..units import words_of

LINE_NOUNS = (
    "lines?|machines?|mach|press(?:es)?|work ?cent(?:er|re)s?|work ?stations?|resources?|equipment"
    "|linien?|lignes?|lineas?|linhas?|maschinen?|maquinas?|macchin[ae]|anlagen?|arbeitsplatz|pressen?"
    "|wo?rk ?ctr|arb ?pl|m / c|machine cent(?:er|re)|production unit|poste de (?:charge|travail)"
    "|(?:centro|puesto) de trabajo"
)
_ENDINGS = "ids?|codes?|no|nr|num|numbers?|nummer|names?|key"
_OF_A_LINE = (
    "production|prod|manufacturing|packing|packaging|filling|injection|mou?lding|produktions|fertigungs"
    "|assigned|eligible|allowed|compatible|capable|possible|qualified|required"
)
_LOTS = "(?:lot|batch|run|order|camp|qty|quant)"
# Each is looked for at the start of a word. With a space after it, it must be the whole word.
_TOPICS = {
    "equipment": f"(?:{LINE_NOUNS}) |extruder|filler|mixer|oven|furnace|kiln|reactor|kettle|blender|printer"
    "|loom|lathe|moulder|molder|station|cell (?!phone)|cnc |asset|aggregat|wc ",
    "doubtful line": "prefer|default|primary|secondary|alt |altern|backup|last |prev|former|old |exclu|not "
    "|forbid|except|suggest|usual|planned|current",
    "item number": "(?:order|sales|so|po|product|address|business|shipping) line|line item",
    "release": "avail|ready|earliest|releas|arriv|not before|eta |receipt|start after|min start"
    "|(?:material|component|artwork)s? (?:date |in |at |deliver|expect|need|receiv|approv)"
    "|verfug|fruhest|freigabe|disponib|r ?j "
    "|(?<=^ )(?:r|est|start(?: time)?) $",
    "deadline": "due |deadline|deliver|ship(?:ping|ment)? (?:date|by|day|week)|dispatch|despatch"
    "|promis|request|need|required (?:by|date|on)|latest|finish|liefer(?:ter|dat|tag)|termin |fallig"
    "|(?:customer|loading|pick ?up|confirmed|cancel|end) date|goods issue|valid until|week ending"
    "|wanted|echeance|livraison|entrega|d j ",
    "late cost": "penali?t|late |lateness|tard|delay|overdue|backorder|backlog|fine |verzug|verspat"
    "|\\w*strafe|retard|retraso|multa",
    "record date": "order(?:ed)? (?:date|on|day) |ordered |date (?:of order|ordered)|po date"
    "|booked|booking|placed|updat|modif|chang|print|exported|invoic|payment|document|doc |posted"
    "|posting|added|packed|picked|paid|creat(?!ed for)|enter|entry"
    "|bestell|auftragsdatum|erfass|angelegt|beleg"
    "|expir|exp |best before|(?:use|sell) by|shelf|bbd |mhd |verfall|ablauf|dlc |dluo |peremption|caducidad",
    "start": "start|begin|debut|inicio",
    "event": "\\w+ed (?:on|at) ",
    "step": "operation|op |step|stage|routing|vorgang|arbeitsgang",
    "predecessor": "pred|preced|depend|after |follows|successor|vorgang?er|prereq",
    "least lot": f"moq |mindest|min(?:imum)? {_LOTS}|(?:lot|batch)(?: size)? min",
    "greatest lot": f"max(?:imum)? {_LOTS}|(?:lot|batch)(?: size)? max",
    "product": "famil|item|product|sku|article|artikel|material|part |produ[ik]t|recipe|code |name |descr"
    "|bezeichnung|id ",
    "shift": "shift|schicht|name ",
    "priority": "prio|weight |w j |importance|urgen|rank",
    "per time": "(?:per|pro|/) (?:h|hr|hour|day) ",
    "period": "weeks? |kw |year |month ",
    "figure": "plant |werk |index |rev |sort |prix|precio|cavit|scrap|yield|oee |efficien|crew|operators "
    "|tool |mou?ld |brix|ph |abv |gsm |gauge|gewicht|wt |fat |(?:min|max) stock|demand|forecast"
    "|boxes|cases|per (?:box|layer)",
    "time or money": "time|dur|hour|hrs? |h |min|sec|day|change|setup|clean|\\w*zeit|cost|\\w*kosten|cout"
    "|eur |usd |gbp |[$€£]",
    # Of these no column is ever a line, a date of the order, a late cost or a holding cost.
    "description": "customer|client|cust |kunde|buyer|account|sold to|ship to|region|country|city"
    "|zip|post(?!e )|address|phone|terms |method|surface|finished good"
    "|warehouse|depot|destination|market|sales|comment|remark|notes? |bemerk|descr|text "
    "|status|class|abc |grade|categor|group|brand|colou?r|size|width|length|height|diameter|thick|densit"
    "|viscos|temp |temperat|volume|gross|net weight|unit weight|shelf|haltbar|life |lead time|pallet|per case"
    "|price|preis|revenue|margin|value|vat |ean |gtin|barcode|version|revision|safety|reorder|lot |batch"
    f"|po |invoice|ref |reference|position|pos |(?:{_ENDINGS}) $",
}
_PATTERNS = {topic: re.compile(f" (?:{words})") for topic, words in _TOPICS.items()}
_LINE_HEADER = re.compile(
    f" (?:(?:{_OF_A_LINE}|(?:code|no?|n °|num|numero)(?: de)? |line / ) ?)*"
    f"(?:{LINE_NOUNS})(?: ?(?:{_ENDINGS}|ref|used))? "
)
_BARE_LINE = re.compile(f" lines?(?: ?(?:{_ENDINGS}))? ")
_YES = {"yes", "y", "true", "ok", "ja", "wahr", "oui", "si", "sí", "allowed", "possible", "✓", "✔"}
_NO = {"no", "n", "false", "nein", "falsch", "non", "not ok", "not allowed", "forbidden", "✗", "✘"}


@lru_cache(maxsize=1024)
def _spaced(header: str) -> str:
    return f" {' '.join(words_of(header[:200]))} "


def speaks_of(header: object, *topics: str) -> bool:
    return any(_PATTERNS[topic].search(_spaced(as_name(header))) for topic in topics)


def is_other_figure(header: object) -> bool:
    """As `scrap %` and `plant` are, but not `scrap cost`."""
    return as_name(header) == "#" or (speaks_of(header, "figure") and not speaks_of(header, "time or money"))


def heads_lines(header: object) -> bool:
    """As `machine_id` and `Press` do, but not `machine hours` or `product line`."""
    return bool(_LINE_HEADER.fullmatch(_spaced(as_name(header))))


def may_head_items(header: object) -> bool:
    """In an export, `line` or `line no` often numbers the items of an order."""
    return bool(_BARE_LINE.fullmatch(_spaced(as_name(header))))


def yes_or_no(cell: object) -> bool | None:
    text = as_name(cell).casefold()
    return True if text in _YES else False if text in _NO else None
